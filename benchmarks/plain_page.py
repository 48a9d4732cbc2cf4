"""The yardstick for `feel`: an M/M/1 page of one stock slider and three stock Plotly charts."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

import mq_core as mq

st.set_page_config(layout="wide")
queue = mq.Queue(st.slider("Arrival rate", 0.1, 0.95, 0.5, 0.01), 1)
run = queue.simulate(1000, seed=1)
sojourns = run.departures - run.arrivals
figures = (
    go.Figure(go.Scatter(x=run.path.times, y=run.path.states, line_shape="hv")),
    go.Figure([go.Bar(y=run.path.occupancy()[:30]), go.Scatter(y=queue.stationary(29))]),
    go.Figure(go.Scatter(y=sojourns.cumsum() / (1 + np.arange(len(sojourns))))),
)
for place, figure in zip(st.columns(len(figures)), figures, strict=True):
    place.plotly_chart(figure, height=350)
st.latex(rf"\rho = {queue.load}")
