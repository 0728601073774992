"""Each distinct view is drawn once, and all who ask for it get the same bytes."""

import threading
from collections.abc import Hashable
from concurrent.futures import Future
from contextlib import suppress

from cachetools import LRUCache

from dashboard.archive.archive import Archive
from dashboard.questions.query import Query
from dashboard.ui.page import Page
from dashboard.ui.shell.turns import Turns
from dashboard.ui.shell.views import View, view_key

_KEPT_BYTES = 160 << 20


class Views:
    def __init__(self, archive: Archive, build: str) -> None:
        self.archive, self.build = archive, build
        self.turns = Turns()
        self._kept: LRUCache[Hashable, View] = LRUCache(_KEPT_BYTES, lambda view: view.size)
        self._under_way: dict[Hashable, Future[View]] = {}
        self._guard = threading.Lock()

    def of(self, page: Page, query: Query) -> View:
        if not page.is_shared:
            return self._draw(page, query)
        key = view_key(page, query)
        with self._guard:
            view = self._kept.get(key)
        while view is None or not view.is_current(query.now):
            outdated, mine = view, Future[View]()
            with self._guard:
                view = self._kept.get(key)
                if view is not None and view is not outdated:
                    continue
                work = self._under_way.setdefault(key, mine)
            if work is mine:
                return self._draw_for_all(key, page, query, mine)
            # It may have begun before a change that this request follows, so it is checked like any other.
            view = work.result()
        return view

    def _draw_for_all(self, key: Hashable, page: Page, query: Query, work: Future[View]) -> View:
        try:
            view = self._draw(page, query)
            with self._guard, suppress(ValueError):  # larger than all that is kept
                self._kept[key] = view
        except BaseException as error:
            work.set_exception(error)
            raise
        finally:
            with self._guard:
                del self._under_way[key]
        work.set_result(view)
        return view

    def _draw(self, page: Page, query: Query) -> View:
        with self.turns.turn():
            return View(page, self.archive, query, self.build)
