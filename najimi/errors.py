"""The errors that Najimi raises on purpose. Each message names the cause and the remedy."""


class NajimiError(Exception):
    """A failure whose message is fit to show to the user."""


class InputError(NajimiError, ValueError):
    """The caller's text, file or parameter cannot be used as it is."""


class DamagedFileError(NajimiError):
    """A stored file is cut short, altered, or in a format that this release cannot read."""


class UnavailableError(NajimiError):
    """Another server cannot be reached just now. The same request may succeed later."""
