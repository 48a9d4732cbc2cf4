"""The "Predict" question and the "Exercise" under each lesson."""

import numpy as np
import streamlit as st

from mq_core import ModelError, read_number

from .catalog import Entry
from .state import reset
from .text import markdown_label, num
from .visit import Visit

_EXPERIMENT = "experiment_asked"


def show(entry: Entry) -> None:
    left, right = st.columns(2)
    with left.container(border=True, key="predict"):
        _predict(entry)
    with right.container(border=True, key="exercise"):
        _exercise(entry)


def run_experiment_if_asked(visit: Visit) -> None:
    """Move the controls to the experiment of a prediction that was just made."""
    if visit.state and st.session_state.pop(_EXPERIMENT, None) == visit.state.entry.link:
        moved = reset(visit.state, visit.state.entry.lesson.prediction.experiment)
        visit.state = moved.noting("The controls are now at the experiment that settles your prediction.")


def _predict(entry: Entry) -> None:
    prediction = entry.lesson.prediction
    committed_key, choice_key = f"{entry.link}:committed", f"{entry.link}:choice"
    committed = st.session_state.get(committed_key)

    def commit() -> None:
        st.session_state[committed_key] = choice = st.session_state[choice_key]
        if choice is not None:
            st.session_state[_EXPERIMENT] = entry.link

    st.subheader("Predict", anchor=False)
    with st.form(f"{entry.link}:predict", border=False):
        texts = [answer.text for answer in prediction.answers]
        st.radio(prediction.question, range(len(texts)), None, texts.__getitem__, key=choice_key)
        pressed = st.form_submit_button("Commit and run the experiment", on_click=commit)
    if committed is None:
        if pressed:
            st.info("Choose an answer first.")
        return
    right = prediction.answers[prediction.correct]
    if committed == prediction.correct:
        st.success(f"**Right.** {right.reply}")
    else:
        st.warning(f"**Not this time.** {prediction.answers[committed].reply}")
        st.success(f"**The answer: {right.text}** {right.reply}")
    for index, answer in enumerate(prediction.answers):
        if index not in (committed, prediction.correct):
            st.caption(f"**Why not “{answer.text}”?** {answer.reply}")
    st.markdown("[↑ See the experiment](#mq-workbench)")


@st.fragment
def _exercise(entry: Entry) -> None:
    number_key = f"{entry.link}:exercise"
    number = st.session_state.setdefault(number_key, 1)
    exercise = entry.lesson.exercise(np.random.default_rng(number))
    st.subheader("Exercise", anchor=False)
    st.markdown(exercise.question)
    with st.form(f"{number_key}:{number}", border=False):
        typed = st.text_input("Your answer", placeholder="such as 0.25, 1/4 or 25%", max_chars=60)
        with st.container(horizontal=True):
            checked = st.form_submit_button("Check")
            st.form_submit_button(
                "New numbers", on_click=lambda: st.session_state.update({number_key: number + 1})
            )
    if checked:
        try:
            attempt = read_number(typed)
        except ModelError as error:
            st.info(markdown_label(error))
        else:
            if exercise.accepts(attempt):
                st.success(f"Right: {num(exercise.answer, 4)}.")
            else:
                st.warning(f"{num(attempt, 6)} is not it. Give three significant digits, or try the hint.")
    with st.expander("Hint", key=f"{number_key}:{number}:hint"):
        st.markdown(exercise.hint)
    with st.expander("Worked solution", key=f"{number_key}:{number}:solution"):
        st.markdown(exercise.solution)
