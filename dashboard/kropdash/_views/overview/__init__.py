"""The Overview: the whole product on one screen."""

from .view import OverviewView
