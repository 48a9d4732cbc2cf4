"""The script that Streamlit runs for each visitor: the style sheet and the navigation."""

from functools import partial

import streamlit as st

from mq_ui import assets, catalog
from mq_ui.home import show_home
from mq_ui.lesson_page import show_page

st.set_page_config(page_title="MQ Lab", page_icon=assets.icon(), layout="wide")
st.html(f"<style>{assets.style_sheet()}</style>")

pages: dict[str, object] = {}
menu = [st.Page(partial(show_home, pages), title="MQ Lab", url_path="home", default=True)]
for page in catalog.pages():
    if catalog.lessons_of(page.path):
        menu.append(st.Page(partial(show_page, page.path, pages), title=page.title, url_path=page.path))
        pages[page.path] = menu[-1]
st.navigation(menu, position="top").run()
