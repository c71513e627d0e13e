from journals.desk.books.trains import Trains

__all__ = ["Trains"]
