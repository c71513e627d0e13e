"""Every book that a module of this package defines, by name and in the order of the tabs."""

import pkgutil
from importlib import import_module
from typing import Any

from journals.desk import books
from journals.desk.books.base import Journal
from journals.rules.people import Person

for _module in pkgutil.iter_modules(books.__path__):
    import_module(f"{books.__name__}.{_module.name}")

JOURNALS = {book.name: book for book in sorted(Journal.__subclasses__(), key=lambda b: b.tab)}


def open_to(person: Person) -> dict[str, type[Journal[Any]]]:
    return {name: book for name, book in JOURNALS.items() if person.role in book.readers}
