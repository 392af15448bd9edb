"""Run on one BLAS thread. Our matrices are small, so more threads only spin, and they change the last bits."""

from collections.abc import Callable
from functools import cache, wraps
from typing import ParamSpec, TypeVar

import scipy.linalg  # noqa: F401  It brings a BLAS of its own, which must be loaded to be found.
from threadpoolctl import ThreadpoolController

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


@cache
def _libraries() -> ThreadpoolController:
    """The controller of the loaded BLAS libraries. It is kept, since finding them takes milliseconds."""
    return ThreadpoolController()


def single_threaded(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Decorate a public function to run on one BLAS thread. The caller's number is restored when it returns."""

    @wraps(function)
    def limited(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Result:
        with _libraries().limit(limits=1, user_api="blas"):
            return function(*args, **kwargs)

    return limited
