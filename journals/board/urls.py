from django.urls import path

from journals.board.report import api
from journals.board.views import board, book, graph, inspect, report

urlpatterns = [
    path("board", board.board),
    path("board/live", board.live),
    path("board/form", board.form),
    path("board/book", book.shown),
    path("board/book.pdf", book.printed),
    path("graph", graph.whole),
    path("graph/live", graph.whole_live),
    path("graph/fragment", graph.fragment),
    path("report", report.report),
    path("api/v1/report", api.ShiftReport.as_view()),
    path("api/v1/report/pdf", api.ReportPdf.as_view()),
    path("api/v1/report/xlsx", api.ReportXlsx.as_view()),
    path("inspect", inspect.find),
    path("inspect/train", inspect.train),
    path("inspect/line", inspect.line),
    path("inspect/irregular", inspect.irregular),
    path("inspect/refusals", inspect.refusals),
    path("inspect/refusal", inspect.refusal),
    path("inspect/journals", inspect.journals),
]
