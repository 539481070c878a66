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
from pipelines.review.placing import Placed
from pipelines.review.pool import Pool
from pipelines.review.progress import Review
from pipelines.review.questions import Question
from pipelines.review.readings import differences
from pipelines.web.server import new_app

State = dict[str, Any]

GOAL = 500  # answers, after which the accuracy rises slowly

_NEVER_CACHED = {"Cache-Control": "no-store"}
_SHOWN = 30  # words on each side
_NEARBY = 12  # of those, the most from another sentence


class _Session:
    """A review, and the one question that is open. It stays the same until it is answered.

    Each action names the word that it is meant for, by its place, and returns whether it was carried out.
    So a key pressed on an outdated page does not answer another word.
    """

    def __init__(self, review: Review, learner: Learner, limit: int | None) -> None:
        self._review, self._learner, self._limit = review, learner, limit
        self._question: Question | None = None
        self._asked: dict[int, Question] = {}

    def reload(self) -> None:
        """Follow the file of answers, and move on if the open question has been answered there."""
        self._review.reload()
        self._learner.teach(self._review.answers)
        held = [self._question] if self._question else []
        self._question = self._review.first_open([*held, *self._learner.ranking.questions])
        if self._is_full:
            self._question = None

    def answer(self, place: int, choice: object) -> bool:
        """Answer the open question."""
        if not self._question or self._question.place != place:
            return False
        self._asked[place] = self._question
        self._record(place, choice)
        return True

    def change(self, place: int, choice: object) -> bool:
        """Give another answer for a word that has one."""
        if not self._review.answer_at(place):
            return False
        self._record(place, choice)
        return True

    def undo(self, place: int, _choice: object) -> bool:
        """Take an answer back, and ask its question again."""
        if not self._review.answer_at(place):
            return False
        self._question = self._question_at(place)
        self._review.remove(place)
        return True

    def state(self) -> State:
        """Describe all that the page shows."""
        review, learner = self._review, self._learner
        is_learning = not (learner.is_current or learner.has_failed)
        return {
            "question": self._question and _describe(review.pool, self._question.place),
            "isWaiting": not self._question and not self._is_full and is_learning,
            "hasFailed": learner.has_failed,
            "count": review.count,
            "goal": GOAL if self._limit is None else self._limit,
            "agreement": review.agreement._asdict(),
            "answers": list(map(_describe_answer, review.answers)),
            "lost": [f"Line {line}: {cause}." for line, cause in review.lost],
        }

    @property
    def _is_full(self) -> bool:
        return self._limit is not None and self._review.count >= self._limit

    def _record(self, place: int, choice: object) -> None:
        options = {option.text: option for option in self._review.pool.options(place)}
        if not isinstance(choice, str) or choice not in (*options, NONE, SKIP):
            abort(400)
        self._review.record({self._question_at(place): options.get(choice, choice)})

    def _question_at(self, place: int) -> Question:
        """Recall a question. The file keeps the model's guess of an earlier sitting only if it was right."""
        earlier = self._review.answer_at(place)
        guess = earlier.right if earlier and earlier.answer.has_agreed else None
        return self._asked.get(place, Question(place, guess))


def reviewing_app(review: Review, learner: Learner, limit: int | None, next_step: str | None) -> Flask:
    """Make the page that asks a review's questions.

    Args:
        review: Its text and answers.
        learner: What ranks the questions.
        limit: The number of answers at which to stop asking.
        next_step: The command that trains a model on the answers, or None if stopping the server does so.
    """
    app, session, lock = new_app(), _Session(review, learner, limit), Lock()
    actions = {"answer": session.answer, "change": session.change, "undo": session.undo}

    @app.get("/")
    def page() -> ResponseReturnValue:
        return render_template("review.html", review=review, next_step=next_step)

    @app.get("/state")
    def state() -> ResponseReturnValue:
        with lock:
            session.reload()
            return jsonify(session.state()), _NEVER_CACHED

    @app.get("/word/<int:place>")
    def word(place: int) -> ResponseReturnValue:
        if place >= len(review.pool):
            abort(404)
        return jsonify(_describe(review.pool, place)), _NEVER_CACHED

    @app.post("/<any(answer, change, undo):action>")
    def act(action: str) -> ResponseReturnValue:
        message = request.get_json()
        if not isinstance(message, dict) or not isinstance(message.get("place"), int):
            abort(400)
        with lock:
            session.reload()
            is_done = actions[action](message["place"], message.get("choice"))
            session.reload()
            return jsonify(session.state()), 200 if is_done else 409

    @app.errorhandler(InputError)
    def explain_error(error: InputError) -> ResponseReturnValue:
        return jsonify(error=str(error)), 500

    return app


def _describe_answer(placed: Placed) -> State:
    word, choice, before, after, has_agreed, _ = placed.answer
    words = {"before": before, "word": word, "after": after}
    return {"place": placed.place, "choice": choice, "hasAgreed": has_agreed} | words


def _describe(pool: Pool, place: int) -> State:
    """Describe a word in its sentence, with a little of those around it, and its readings."""
    start, end = pool.bounds(place)
    first = max(0, place - _SHOWN, start - _NEARBY)
    last = min(len(pool), place + 1 + _SHOWN, end + _NEARBY)
    forms = [as_written(token.form) for token in pool.tokens(first, last)]
    spaced = [form + " " * is_spaced for form, is_spaced in zip(forms, guess_spaces(forms), strict=True)]
    at, start, end = place - first, max(0, start - first), end - first
    options = [option.text for option in pool.options(place)]
    shared, rests = differences(options) if options else ("", [])
    return {
        "place": place,
        "earlier": "… " * (first > 0) + "".join(spaced[:start]),
        "before": "".join(spaced[start:at]),
        "word": forms[at],
        "after": spaced[at].removeprefix(forms[at]) + "".join(spaced[at + 1 : end]),
        "later": "".join(spaced[end:]) + "…" * (last < len(pool)),
        "shared": shared,
        "options": [{"choice": text, "label": rest} for text, rest in zip(options, rests, strict=True)],
    }
