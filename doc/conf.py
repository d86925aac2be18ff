"""Build with ``sphinx-build -W doc doc/_build/html``."""

import skcolormorph

project = "skcolormorph"
release = skcolormorph.__version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.extlinks",
    "matplotlib.sphinxext.plot_directive",
    "numpydoc",
    "sphinx_gallery.gen_gallery",
]
extlinks = {"doi": ("https://doi.org/%s", "doi:%s")}
exclude_patterns = ["_build"]
templates_path = ["_templates"]
default_role = "literal"

html_theme = "furo"
html_title = project
html_show_copyright = False

autodoc_typehints = "none"
autosummary_ignore_module_all = False
autosummary_imported_members = True  # Else the folders that load lazily would list nothing.
# `Erosion` and `erosion` live side by side, which a case-blind file system cannot tell apart.
autosummary_filename_map = {
    f"skcolormorph.{folder}.{name}": f"skcolormorph.{folder}.{name}-class"
    for folder in ("morphology", "labels", "circular", "segmentation")
    for name in getattr(skcolormorph, folder).__all__
    if name[0].isupper()
}
numpydoc_show_class_members = False

# What the manual marks with a dagger. The API page of each module lists these names apart.
FOR_A_PAPER = {
    "skcolormorph.ordering": """
        AlphaLexicographicOrdering AlphaModulusOrdering AlphaTrimmedOrdering BitInterleavedOrdering
        GamutPotentialOrdering HistogramOrdering HistogramPotentialOrdering MarkerOrdering NearestClassOrdering
        QuantizedOrdering SphericalOrdering WitteOrdering""",
    "skcolormorph.morphology": "OCCO occo",
    "skcolormorph.circular": """
        CircularCenter CyclicOpening LabeledOpening PseudoClosing PseudoDilation PseudoErosion PseudoLeveling
        PseudoOpening PseudoReconstruction center cyclic_opening labeled_granulometry labeled_opening labeled_residue
        pseudo_closing pseudo_dilation pseudo_erosion pseudo_leveling pseudo_opening pseudo_reconstruction""",
    "skcolormorph.segmentation": "BoundaryDetector",
    "skcolormorph.metrics": "decision_shares priority_map",
    "skcolormorph.quantale": "AdditiveQuantale Quantale SphericalQuantale WitteQuantale",
    "skcolormorph.plot": "equipotentials ordering_curve priority_map",
}
autosummary_context = {"for_a_paper": {module: names.split() for module, names in FOR_A_PAPER.items()}}

plot_include_source = True
plot_formats = ["png"]
plot_html_show_source_link = plot_html_show_formats = False

JOBS = ["start", "selecting", "filtering", "orderings", "files", "hues", "textures", "segmentation"]
sphinx_gallery_conf = {
    "examples_dirs": "../examples/gallery",
    "gallery_dirs": "gallery",
    "backreferences_dir": "generated/backreferences",
    "subsection_order": [f"../examples/gallery/{job}" for job in JOBS],
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
    "show_signature": False,
    "min_reported_time": 3600,
}


def skip_scikit_learn(app, what, name, member, skip, options):
    """Methods inherited from scikit-learn are described in its manual, and refer to pages of it."""
    return True if (getattr(member, "__module__", None) or "").startswith("sklearn.") else None


def setup(app):
    app.connect("autodoc-skip-member", skip_scikit_learn)
