"""The tutorial's recipe for a food web, run from its own cells and held to the chapter's."""

from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import nbformat
import numpy as np
import pandas as pd
import pytest
from common import ROOT

import replicator as rp
from booktools.science import foodwebs

TUTORIAL, CHAPTER = "guide/your-ecosystem", "beyond/serengeti"
FROM_MATRIX, FROM_LINKS = "web1", "web3"
RECIPE = ["web5", "web-survivors", "web-without"]


def sources(page):
    return {cell.id: cell.source for cell in nbformat.read(ROOT / f"book/{page}.ipynb", 4).cells}


def run_tutorial(*cells, text=None):
    """Run cells with nothing of the book's in reach, and perhaps on another file's ``text``."""
    space = {"np": np, "pd": pd, "rp": rp}
    space |= {tool.__name__: tool for tool in (Path, StringIO, TemporaryDirectory)}
    for cell in cells:
        source = sources(TUTORIAL)[cell]
        if text is not None:
            source = f"text = {text!r}" + source.split('"""', 2)[2]
        exec(source, space)
    return SimpleNamespace(**space)


@pytest.fixture(scope="module")
def tutorial():
    return run_tutorial(FROM_MATRIX, *RECIPE)


@pytest.fixture(scope="module")
def chapter():
    space = {"np": np, "rp": rp, "foodwebs": foodwebs, "dataclass": dataclass}
    exec(sources(CHAPTER)["parameters"], space)
    exec(sources(CHAPTER)["451d81d1"].partition("def simulate")[0], space)
    return SimpleNamespace(**space)


def drawn(family):
    return family.sample(np.random.default_rng(0))


def test_a_diet_matrix_and_a_list_of_links_give_one_web(tutorial):
    from_links = tutorial.FoodWeb(run_tutorial(FROM_LINKS).diet)
    assert from_links.names == tutorial.web.names
    assert (drawn(from_links) == drawn(tutorial.web)).all()


@pytest.mark.parametrize("cell", [FROM_MATRIX, FROM_LINKS])
def test_the_tutorial_and_the_chapter_have_one_recipe(tutorial, chapter, cell):
    links = pd.read_csv(foodwebs.SERENGETI)
    as_matrix = pd.crosstab(links["resource"], links["consumer"]).rename_axis(None).to_csv()
    text = as_matrix if cell == FROM_MATRIX else links.to_csv(index=False)
    ours = tutorial.FoodWeb(run_tutorial(cell, text=text).diet)
    web = foodwebs.read(foodwebs.SERENGETI)
    assert tuple(ours.species) == web.names
    assert (ours.levels() == web.level).all()
    assert (drawn(ours) == drawn(chapter.Feeding(web))).all()
    assert tutorial.survivors.__defaults__ == (chapter.THRESHOLD, chapter.FINAL_TIME)


def test_a_cannibal_is_still_a_producer_and_the_reference_is_no_survivor(tutorial):
    web = tutorial.FoodWeb(run_tutorial(FROM_MATRIX, text=",alga,flea\nalga,1,1\n").diet)
    alive = tutorial.survivors(web)
    assert tutorial.producers(web) == "alga"
    assert list(alive) == ["alga", "flea"]
    assert alive.all(axis=None)


def test_a_web_the_wrong_way_round_shows_in_its_producers(tutorial):
    assert tutorial.producers(tutorial.web) == "clover, grass, seeds"
    assert tutorial.producers(tutorial.FoodWeb(tutorial.diet.T)) == "fox, owl"


def test_a_rare_and_steady_hunter_is_alive_at_the_tutorials_threshold(tutorial):
    B = pd.DataFrame([[-1, -1], [0.1, -1]], ["hare", "lynx"], ["hare", "lynx"])
    upkeep = 0.1 - 1.1 * 1.5e-4  # The lynx then rests at a density of 1.5e-4.
    family = rp.Fixed(rp.from_lotka_volterra([1, -upkeep], B))
    assert tutorial.survivors(family)["lynx"].all()
    assert not tutorial.survivors(family, threshold=None)["lynx"].any()


def test_removing_a_species_starves_what_depends_on_it(tutorial):
    no_voles = tutorial.survivors(tutorial.Without(tutorial.web, "vole"))
    assert not no_voles[["vole", "owl"]].any(axis=None)
    assert no_voles[["grass", "hare"]].all(axis=None)
    no_seeds = tutorial.survivors(tutorial.Without(tutorial.web, "seeds"))
    harm = 1 * tutorial.alive["owl"] - no_seeds["owl"]
    assert harm.mean() > 3 * harm.sem()


def test_names_in_a_list_of_links_stay_text(tutorial):
    diet = run_tutorial(FROM_LINKS, text="Consumer; resource\n007 ;NA\n;\n").diet
    assert tutorial.FoodWeb(diet).levels().to_dict() == {"007": 2, "NA": 1}


def test_half_a_link_is_refused():
    with pytest.raises(ValueError, match="two names"):
        run_tutorial(FROM_LINKS, text="resource,consumer\ngrass,hare\nhare,\n")


@pytest.mark.filterwarnings("ignore::pandas.errors.ParserWarning")
@pytest.mark.parametrize("top", ["", "prey,predator\n", "My pond\nresource,consumer\n"])
def test_a_list_of_links_without_its_header_first_is_refused(top):
    with pytest.raises(ValueError, match="the first line must be"):
        run_tutorial(FROM_LINKS, text=f"{top}grass,hare\nhare,fox\n")
