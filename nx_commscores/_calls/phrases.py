"""Put lists into the sentences of errors and reports."""


def join_words(words: list[str], conjunction: str) -> str:
    """Return the words as in "a, b and c"."""
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
