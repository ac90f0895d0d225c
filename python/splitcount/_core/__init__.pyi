from splitcount._core._chains import *  # noqa: F403
from splitcount._core._control import *  # noqa: F403
from splitcount._core._counts import *  # noqa: F403
from splitcount._core._dimacs import *  # noqa: F403
from splitcount._core._elimination import *  # noqa: F403
from splitcount._core._enumeration import *  # noqa: F403
from splitcount._core._formula import *  # noqa: F403
from splitcount._core._linear import *  # noqa: F403
from splitcount._core._linear_files import *  # noqa: F403
from splitcount._core._margins import *  # noqa: F403
from splitcount._core._nulls import *  # noqa: F403
from splitcount._core._presolve import *  # noqa: F403
from splitcount._core._tables import *  # noqa: F403
from splitcount._core._terms import *  # noqa: F403

VERSION: str
SOURCE_HASH: str

def student_quantile(probability: float, freedom: float) -> float: ...
