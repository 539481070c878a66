"""The page of `cgharvest review`. Its script sends each key here, and shows the state that comes back."""

from threading import Lock
from typing import Any

from flask import Flask, abort, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from cgstream.errors import InputError
from cgstream.tokens import as_written
from harvest.views.lexicogram.sentences import guess_spaces
from pipelines.review.answer_file import NONE, SKIP
from pipelines.review.background import Learner
from pipelines.review.pool import Pool
from pipelines.review.progress import Review
from pipelines.review.questions import Question
from pipelines.review.readings import differences
from pipelines.web.server import new_app

State = dict[str, Any]

_SHOWN = 30  # words on each side
_NEARBY = 12  # of those, the most from another sentence


class _Desk:
    """A review, and the one question that is open. It stays the same until it is answered."""

    def __init__(self, review: Review, learner: Learner, limit: int | None) -> None:
        self.review, self.learner, self.limit = review, learner, limit
        self._question: Question | None = None
        self._asked: dict[int, Question] = {}

    @property
    def is_full(self) -> bool:
        return self.limit is not None and self.review.count >= self.limit

    @property
    def question(self) -> Question | None:
        if self._question is None and not self.is_full:
            self._question = self.review.first_open(self.learner.ranking.questions)
        return self._question

    @property
    def turn(self) -> str:
        """Names this state, so that a key pressed in an outdated tab does not answer another word."""
        return f"{len(self.review.answers)}:{self.question.place if self.question else ''}"

    def answer(self, choice: object) -> None:
        if (question := self.question) is None:
            abort(400)
        options = {option.text: option for option in self.review.pool.options(question.place)}
        if not isinstance(choice, str) or choice not in (*options, NONE, SKIP):
            abort(400)
        self.review.record(question, options.get(choice, choice))
        self._asked[question.place], self._question = question, None
        self.learner.teach(self.review.answers)

    def undo(self) -> None:
        if self.review.answers:
            place = self.review.undo().place
            self._question = self._asked.get(place, Question(place, None))
            self.learner.teach(self.review.answers)

    def state(self) -> State:
        review, is_learning = self.review, not (self.learner.is_current or self.learner.has_failed)
        last = review.answers[-1].answer if review.answers else None
        return {
            "turn": self.turn,
            "question": self.question and _describe(review.pool, self.question.place),
            "isWaiting": not self.question and not self.is_full and is_learning,
            "hasFailed": self.learner.has_failed,
            "count": review.count,
            "agreement": review.agreement._asdict(),
            "last": last and {"word": last.word, "choice": last.choice, "hasAgreed": last.has_agreed},
        }


def reviewing_app(review: Review, learner: Learner, limit: int | None, next_step: str) -> Flask:
    """Make the page that asks a review's questions.

    Args:
        review: Its text and answers.
        learner: What ranks the questions.
        limit: The number of answers at which to stop asking.
        next_step: The command that trains a model on the answers.
    """
    app, desk, lock = new_app(), _Desk(review, learner, limit), Lock()

    @app.get("/")
    def page() -> ResponseReturnValue:
        return render_template("review.html", review=review, next_step=next_step)

    @app.get("/state")
    def state() -> ResponseReturnValue:
        with lock:
            return jsonify(desk.state()), {"Cache-Control": "no-store"}

    @app.post("/<any(answer, undo):action>")
    def act(action: str) -> ResponseReturnValue:
        message = request.get_json()
        with lock:
            if not isinstance(message, dict) or message.get("turn") != desk.turn:
                return jsonify(desk.state()), 409
            if action == "undo":
                desk.undo()
            else:
                desk.answer(message.get("choice"))
            return jsonify(desk.state())

    @app.errorhandler(InputError)
    def explain_error(error: InputError) -> ResponseReturnValue:
        return jsonify(error=str(error)), 500

    return app


def _describe(pool: Pool, place: int) -> State:
    """The word in its sentence, with a little of those around it, and its readings."""
    start, end = pool.bounds(place)
    first = max(0, place - _SHOWN, start - _NEARBY)
    last = min(len(pool), place + 1 + _SHOWN, end + _NEARBY)
    forms = [as_written(token.form) for token in pool.tokens(first, last)]
    spaced = [form + " " * is_spaced for form, is_spaced in zip(forms, guess_spaces(forms), strict=True)]
    at, start, end = place - first, max(0, start - first), end - first
    options = [option.text for option in pool.options(place)]
    shared, rests = differences(options)
    return {
        "earlier": "… " * (first > 0) + "".join(spaced[:start]),
        "before": "".join(spaced[start:at]),
        "word": forms[at],
        "after": spaced[at].removeprefix(forms[at]) + "".join(spaced[at + 1 : end]),
        "later": "".join(spaced[end:]) + "…" * (last < len(pool)),
        "shared": shared,
        "options": [{"choice": text, "label": rest} for text, rest in zip(options, rests, strict=True)],
    }
