"""How the command line spells the keyword arguments that the library's messages recommend."""

from fcrit.errors import FcritError, InputWarning, Message, Option

# Any other keyword is its own flag, with hyphens for underscores.
_FLAGS = {
    "budget": "-k",
    "decomposition": "--td",
    "families": "--family",
    "format": "--from",
    "fuzz.format": "--format",
    "k": "-k",
    "own.problem": "--source",
    "results": "-o",
    "solvers": "--solver or --external",
    "search.thresholds": "--thresholds",
    "thresholds": "--threshold",
    "write.format": "--to",
}


def as_flag(recommended: Option) -> str:
    """Spell an option as a shell user would type it."""
    keyword, value = recommended
    if keyword == "first":
        return "--one-based" if value else "--zero-based"
    flag = _FLAGS.get(keyword, "--" + keyword.replace("_", "-"))
    if value is None or value is True:
        return flag
    if value is False:
        return "--no-" + flag.removeprefix("--")
    values = value if isinstance(value, list) else [value]
    return " ".join([flag, *map(str, values)])


def with_flags(told: object) -> str:
    """Return the text of an error, a warning or anything else, as the command line shows it."""
    message = told.message if isinstance(told, FcritError | InputWarning) else told
    return message.spelled(as_flag) if isinstance(message, Message) else str(message)
