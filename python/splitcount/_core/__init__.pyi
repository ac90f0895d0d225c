from ._chains import *  # noqa: F403
from ._control import *  # noqa: F403
from ._dimacs import *  # noqa: F403
from ._formula import *  # noqa: F403
from ._linear import *  # noqa: F403
from ._margins import *  # noqa: F403

VERSION: str

def student_quantile(probability: float, freedom: float) -> float: ...
