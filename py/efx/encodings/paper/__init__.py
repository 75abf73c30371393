"""The encoding of Akrami, Mayorov, Mehlhorn, Srinivas and Weidenbach (arXiv 2604.18216).

Its formula is satisfiable exactly when some monotone valuations have no EFX allocation.
"""

from efx.encodings.paper.encoding import PaperEncoding, PaperOptions

__all__ = ["PaperEncoding", "PaperOptions"]
