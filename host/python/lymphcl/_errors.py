"""The exceptions and the warning."""


class LymphclError(Exception):
    """The base of lymphcl's exceptions."""

    __module__ = "lymphcl"


class InputError(LymphclError, ValueError):
    """An ensemble, an option or a file is wrong. The message says where, and how to mend it."""

    __module__ = "lymphcl"


class MachineError(LymphclError, RuntimeError):
    """A device, the disk or the memory failed, or there is no OpenCL driver."""

    __module__ = "lymphcl"


class LymphclWarning(UserWarning):
    """Input that may not mean what it seems to, or numbers that may mislead."""

    __module__ = "lymphcl"
