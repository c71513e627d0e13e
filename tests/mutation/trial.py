"""Swap a unit's mutants in, in memory, and find a test that fails on each."""

import __future__

import gc
import signal
import sys
from functools import partial
from types import FunctionType, ModuleType

LONGEST_TEST = 2  # seconds of CPU time, so that a busy machine kills no mutant


class EndlessLoop(BaseException):
    pass


def _interrupt(*_):
    raise EndlessLoop


def passes(test):
    signal.signal(signal.SIGVTALRM, _interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, LONGEST_TEST)
    try:
        test.run()
    except KeyboardInterrupt:
        raise
    except BaseException:
        return False
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return True


def functions_by_place():
    """Found by where they are written, so that decorators and registries hide none."""
    functions = (each for each in gc.get_objects() if type(each) is FunctionType)
    return {
        (f.__code__.co_filename, f.__code__.co_firstlineno): f
        for f in functions
        if "<" not in f.__code__.co_qualname
    }


def _compiled(unit, source):
    return compile(source, unit.path, "exec", flags=__future__.annotations.compiler_flag)


def _swap_function(unit, function, source):
    if function.__code__.co_freevars:  # keep the cell of a dropped `super()`
        source += "\n        __class__"
    is_method, defined = source.startswith(" "), {}
    code = _compiled(unit, f"class Holder:\n{source}" if is_method else source)
    exec(code, function.__globals__, defined)
    new = (vars(defined["Holder"]) if is_method else defined)[function.__name__]
    new = getattr(new, "__func__", new)  # `__init_subclass__` is made a class method
    function.__code__ = new.__code__
    function.__defaults__, function.__kwdefaults__ = new.__defaults__, new.__kwdefaults__
    return True


def _holders(unit):
    """The namespaces that have this constant: its own module's, and those that imported it."""
    value = getattr(sys.modules[unit.module], unit.name)
    namespaces = [vars(each) for each in sys.modules.values() if type(each) is ModuleType]
    return [names for names in namespaces if names.get(unit.name, names) is value]


def _swapper(unit, functions):
    """Gives a function that swaps a source in, and says whether it could be imported."""
    if unit.is_function:
        return partial(_swap_function, unit, functions[unit.path, unit.line])
    holders = {each.name: _holders(each) for each in (unit, *unit.followers)}
    own = vars(sys.modules[unit.module])

    def swap(source):
        code = _compiled(unit, "\n".join([source, *(each.source for each in unit.followers)]))
        try:
            exec(code, own)
        except Exception:
            return False
        for name, namespaces in holders.items():
            for names in namespaces:
                names[name] = own[name]
        return True

    return swap


def failing_unmutated(units, tests, functions):
    """Swapping alone must break no test, or it would pass for a kill. Call it in a fork."""
    broken = [unit.name for unit in units if not _swapper(unit, functions)(unit.source)]
    return broken + [test.name for test in tests if not passes(test)]


def killers(unit, tests, functions, hints):
    """Each mutant's first failing test, or None. Leaves the unit mutated: call it in a fork."""
    swap, found = _swapper(unit, functions), {}
    tests = sorted(tests, key=lambda test: not test.reaches(unit.path))
    for mutant in unit.mutants:
        if not swap(mutant.source):
            found[mutant.name] = "import"
            continue
        reaching = [t for t in tests if not unit.is_function or t.reaches(unit.path, mutant.lines)]
        reaching.sort(key=lambda test: test.name != hints.get(mutant.name))
        killer = next((test for test in reaching if not passes(test)), None)
        found[mutant.name] = killer and killer.name
        if killer:  # it is the likeliest to kill the next one too
            tests.sort(key=lambda test: test is not killer)
    return found
