"""A released name: the books are defined in journals.desk.books."""
