import signal
from threading import Event

import pytest

from skcolormorph._kernels.threads import in_bands, interruptible


@pytest.fixture
def ctrl_c_raises():
    """A process that a shell starts in the background ignores SIGINT, and Python leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("threads", [1, 3])
def test_bands_cover_the_range_in_order_and_costly_work_gets_more(threads):
    cheap, costly = (in_bands(range, 100, threads, cost) for cost in (0, 1e8))
    assert (len(cheap), len(costly) >= 50) == (threads, True)
    assert [i for band in cheap for i in band] == [i for band in costly for i in band] == list(range(100))


def test_an_interrupt_leaves_the_later_bands_undone(ctrl_c_raises):
    done = []

    def task(start, stop):
        done.append(start)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        in_bands(task, 100, 1, 1e9)
    assert done == [0]


def test_an_interrupt_ends_the_wait_for_a_kernel_that_cannot_be_cut(ctrl_c_raises):
    released, finished = Event(), Event()

    def task():
        signal.raise_signal(signal.SIGINT)
        released.wait(30)
        finished.set()

    with pytest.raises(KeyboardInterrupt):
        interruptible(task, 1e10)
    assert not finished.is_set()
    released.set()


def test_an_error_on_another_thread_reaches_the_caller():
    with pytest.raises(TimeoutError, match="its own"):
        interruptible(lambda: (_ for _ in ()).throw(TimeoutError("its own")), 1e10)
