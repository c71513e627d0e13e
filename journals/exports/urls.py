from django.urls import include, path

import journals.api.urls  # noqa: F401 (registers the `name` converter)
from journals.desk.books.catalogue import JOURNALS
from journals.exports import api, pages

_station = [
    path("exports", api.Exports.as_view()),
    path("exports/<name:id>", api.OneExport.as_view()),
    path("exports/<name:id>/file", api.ExportFile.as_view()),
    path("exports/<name:id>/discard", api.DiscardExport.as_view()),
    path("situation-sheet", api.SituationSheet.as_view()),
    *(path(n, api.Listing.of(book).as_view()) for n, book in JOURNALS.items() if book.listed_as),
]

urlpatterns = [
    path("api/v1/stations/<name:station>/", include(_station)),
    path("print/<name:code>", pages.printing),
    path("print/<name:code>/files", pages.files),
]
