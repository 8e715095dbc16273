"""Read what updates and tracking take: snapshots, their times, and earlier communities."""
