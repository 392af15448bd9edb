"""Each public function and method documents its parameters and its result, and has an example that runs."""

import doctest
import inspect
import re

import pytest

import dsmcal
import dsmcore

NAMES = {
    f"{package.__name__}.{name}": getattr(package, name) for package in (dsmcal, dsmcore) for name in package.__all__
}
MEMBERS = {
    f"{name}.{attribute}": getattr(thing, attribute)
    for name, thing in NAMES.items()
    if inspect.isclass(thing)
    for attribute, member in vars(thing).items()
    if not attribute.startswith("_") and (inspect.isroutine(member) or isinstance(member, property))
}
PUBLIC = NAMES | MEMBERS
FUNCTIONS = [name for name, thing in PUBLIC.items() if callable(thing) and not inspect.isclass(thing)]


def parameters_of(name):
    return [word for word in inspect.signature(PUBLIC[name]).parameters if word != "self" and not word.startswith("_")]


def test_every_public_name_has_a_docstring():
    assert [name for name, thing in PUBLIC.items() if not inspect.getdoc(thing)] == []


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name in NAMES or parameters_of(name)])
def test_a_function_documents_its_parameters_and_result(name):
    text = inspect.getdoc(PUBLIC[name])
    documented = re.findall(r"^    \*{0,2}(\w+)(?: \(.*?\))?:", text.partition("Args:")[2], re.MULTILINE)
    assert [parameter for parameter in parameters_of(name) if parameter not in documented] == []
    assert "\nReturns:\n" in text
    assert ">>> " in text
    assert "+SKIP" not in text


def example_named(name):
    needs_lake = "open_lake(" in inspect.getdoc(PUBLIC[name])
    return pytest.param(name, needs_lake, id=name, marks=[pytest.mark.xdist_group("bundled")] if needs_lake else [])


EXAMPLES = [example_named(name) for name, thing in PUBLIC.items() if ">>> " in (thing.__doc__ or "")]


@pytest.mark.parametrize(("name", "needs_lake"), EXAMPLES)
def test_its_example_gives_what_it_shows(name, needs_lake, request, tmp_path, monkeypatch):
    """An example starts with no names but the two packages. Its folder is empty, or that of a run on bundled data."""
    monkeypatch.chdir(request.getfixturevalue("bundled_lake").root.parent if needs_lake else tmp_path)
    names = {"dsmcal": dsmcal, "dsmcore": dsmcore}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), names, name, None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS).run(example)
    assert result.attempted > 0
    assert result.failed == 0
