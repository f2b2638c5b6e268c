"""The old path of :func:`copy_tutorials`, which deployed JupyterHub configurations import."""

from ..export.handouts import copy_tutorials

__all__ = ["copy_tutorials"]
