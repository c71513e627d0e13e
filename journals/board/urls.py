from django.urls import path

from journals.board.views import graph

urlpatterns = [
    path("graph", graph.whole),
    path("graph/live", graph.whole_live),
    path("graph/fragment", graph.fragment),
]
