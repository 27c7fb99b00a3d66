"""Getting a task, and the family inside it, to an executor's workers."""

import pickle
import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import Any


@dataclass
class _Packed:
    """Travels as bytes, and arrives as the object that they describe."""

    content: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (self.content,)


def _unchanged(task: Any) -> Any:
    return task


def _cannot_see_main(executor: Executor) -> bool:
    """Say if the workers start afresh, and have no script from which to rebuild our classes."""
    if not isinstance(executor, ProcessPoolExecutor):
        return False
    context = getattr(executor, "_mp_context", None)
    is_forked = context is not None and context.get_start_method() == "fork"
    return not is_forked and not hasattr(sys.modules["__main__"], "__file__")


def shipped(task: Any, executor: Executor) -> Any:
    """Give what to submit with every chunk, so that a worker receives ``task``."""
    is_dask = type(executor).__module__.startswith("distributed.")
    if is_dask and (client := getattr(executor, "_client", None)):
        # The task is sent once. Unlike scattered data, it outlives the worker that holds it.
        return client.submit(_unchanged, task, pure=False)
    if _cannot_see_main(executor):
        import cloudpickle

        # This spells out a notebook's class, where pickle would only name it.
        with suppress(pickle.PicklingError, TypeError):  # The pool may know other ways.
            return _Packed(cloudpickle.dumps(task))
    return task
