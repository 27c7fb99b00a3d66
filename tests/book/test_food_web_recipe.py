"""The tutorial's recipe for a food web, run from its own cells and held to the chapter's."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np
import pandas as pd
import pytest
from common import ROOT
from tutorials import run, save

import replicator as rp
from booktools.science import foodwebs, own

TUTORIAL = "your-food-web"


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    copy = shutil.copy(own.example("diet.csv"), tmp_path_factory.mktemp("web"))
    return run(TUTORIAL, Path(copy))


@pytest.fixture(scope="module")
def chapter():
    cells = nbformat.read(ROOT / "book/beyond/serengeti.ipynb", 4).cells
    sources = {cell.id: cell.source for cell in cells}
    space = {"np": np, "rp": rp, "foodwebs": foodwebs, "dataclass": dataclass}
    exec(sources["parameters"], space)
    exec(sources["451d81d1"].partition("def simulate")[0], space)
    return SimpleNamespace(**space)


def drawn(family):
    return family.sample(np.random.default_rng(0))


def test_the_two_examples_are_one_web(tutorial):
    assert own.read_web(own.example("links.csv")).equals(tutorial.diet)


@pytest.mark.parametrize("is_matrix", [True, False])
def test_the_tutorial_and_the_chapter_have_one_recipe(tutorial, chapter, tmp_path, is_matrix):
    links = pd.read_csv(foodwebs.SERENGETI)
    table = pd.crosstab(links["resource"], links["consumer"]) if is_matrix else links
    diet = own.read_web(save(table, tmp_path, labels=is_matrix))
    web = foodwebs.read(foodwebs.SERENGETI)
    assert tuple(diet.index) == web.names
    assert (tutorial.levels(diet) == web.level).all()
    assert (drawn(tutorial.FoodWeb(diet)) == drawn(chapter.Feeding(web))).all()
    assert (tutorial.THRESHOLD, tutorial.FINAL_TIME) == (chapter.THRESHOLD, chapter.FINAL_TIME)


def test_a_cannibal_is_still_a_producer_and_the_reference_is_no_survivor(tmp_path):
    (tmp_path / "mine.csv").write_text(",alga,flea\nalga,1,1\n", "utf-8")
    page = run(TUTORIAL, tmp_path / "mine.csv", until="survivors")
    assert page.producers(page.diet) == "alga"
    assert list(page.alive) == ["alga", "flea"]
    assert page.alive.all(axis=None)


def test_a_web_the_wrong_way_round_shows_in_its_producers(tutorial):
    assert tutorial.producers(tutorial.diet) == "clover, grass, seeds"
    assert tutorial.producers(tutorial.diet.T) == "fox, owl"


def test_a_rare_and_steady_hunter_is_alive_at_the_tutorials_threshold(tutorial):
    B = pd.DataFrame([[-1, -1], [0.1, -1]], ["hare", "lynx"], ["hare", "lynx"])
    upkeep = 0.1 - 1.1 * 1.5e-4  # The lynx then rests at a density of 1.5e-4.
    family = rp.Fixed(rp.from_lotka_volterra([1, -upkeep], B))
    lynx = tutorial.frequencies(family)["lynx"]
    usual_threshold = 1e-3 / family.n
    assert lynx.between(tutorial.THRESHOLD, usual_threshold).all()


def test_removing_a_species_starves_what_depends_on_it(tutorial):
    def alive_without(name):
        return tutorial.frequencies(tutorial.Without(tutorial.web, name)) > tutorial.THRESHOLD

    no_voles = alive_without("vole")
    assert not no_voles[["vole", "owl"]].any(axis=None)
    assert no_voles[["grass", "hare"]].all(axis=None)
    harm = 1 * tutorial.alive["owl"] - alive_without("grass")["owl"]
    assert harm.mean() > 3 * harm.sem()
