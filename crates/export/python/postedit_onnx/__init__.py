"""An exported Postedit model on ONNX Runtime, with the answers of Postedit's own server.

`Model.open` opens the folder that this package came in; its PORTING.md describes each module.
"""

from .model import Model

__all__ = ["Model"]
