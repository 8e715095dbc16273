"""The public functions share these checks of options, executors and the detectors' pipeline."""
