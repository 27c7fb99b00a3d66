"""What released notebooks use and today's do not. Nothing here belongs in a new notebook.

``NAMES`` says, for each module and class, where its former names now lead. ``calls`` adapts the
functions that kept their names but changed their arguments. The hooks are in ``running.former``.
Where two releases give one call different meanings, the later holds.
"""

NAMES = {
    "booktools": {
        "LEVEL_COLOURS": "page.foodweb:LEVEL_COLOURS",
        "Lab": "_former.lab:Lab",
        "Report": "page.verdicts:Report",
        "bars": "page.figures:bars",
        "compare_webs": "_former.comparison:compare_webs",
        "draw_consumers": "page.foodweb:draw_consumers",
        "draw_curves": "_former.figures:draw_curves",
        "draw_food_web": "page.foodweb:draw_food_web",
        "draw_numbers": "page.drawings:draw_numbers",
        "draw_outcome": "page.drawings:draw_outcome",
        "draw_row": "page.drawings:draw_row",
        "draw_trials": "page.predictions:draw_trials",
        "draw_web": "page.drawings:draw_web",
        "headline": "page.comparison:headline",
        "name_species": "page.foodweb:name_species",
        "paper_layout": "page.paper:paper_layout",
        "quote": "_former.text:quote",
        "report": "_former.text:report",
        "sample_matrices": "_former.figures:sample_matrices",
        "sample_webs": "page.drawings:sample_webs",
        "trial_table": "_former.text:trial_table",
        "verdict": "_former.text:verdict",
    },
    "booktools.page.foodweb": {"draw_score_curve": "_former.scores:draw_score_curve"},
    "booktools.page.predictions": {"trial_table": "_former.scores:trial_table"},
    "booktools.science.graphs": {"room": "science.graphs:independence_number"},
    "booktools.science.laws": {"antisymmetric_law": "science.laws:antisymmetric_distribution"},
    "booktools.science.measures": {
        "fall": "science.measures:egoist_lead",
        "ranked_within": "_former.predictors:ranked_within",
    },
    "booktools.science.predictors": {
        "held_out_skill": "_former.predictors:held_out_skill",
        "survival_law": "_former.predictors:survival_law",
        "traits": "_former.predictors:traits",
    },
    "booktools.science.rules": {"seed_and_invade": "science.rules:race_and_invade"},
    "booktools.science.webs": {
        "LAWS": "_former.diagonals:LAWS",
        "WithDiagonal": "_former.diagonals:WithDiagonal",
    },
    "Observed": {"eats": "_former.diets:eats"},
    "Report": {
        "chart": "_former.text:chart",
        "tables": "page.verdicts:Report.details",
        "tally": "_former.text:tally",
    },
}
