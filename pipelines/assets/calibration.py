"""From specimens to φ. Each step takes its upstream tables by name: see `Step` for how it is divided and called."""

from dataclasses import replace

from pandas import DataFrame

from pipelines.assets.declaration import ASSETS, table_assets
from pipelines.engine.step import Run
from pipelines.frames import stacked
from pipelines.published.table import PUBLICATIONS, published_checks
from pipelines.schema.fits import is_fitted
from pipelines.schema.predictions import PREDICTIONS
from pipelines.schema.published import PUBLISHED_CHECKS
from pipelines.stages import partial_factors as annex_d
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.comparisons import stage as comparisons
from pipelines.stages.comparisons.limit_state_factors import PROPOSED, factored_shares, limit_state_factors
from pipelines.stages.comparisons.r949 import r949_methods
from pipelines.stages.features import SolvedSpecimens, features
from pipelines.stages.fits import fit
from pipelines.stages.partial_factors.stage import CODES, STAND_IN
from pipelines.stages.phi.bases import bases_of, basis_table
from pipelines.stages.phi.frames import as_table
from pipelines.stages.phi.model_error import model_checks, model_errors
from pipelines.stages.phi.populations import population_table
from pipelines.stages.phi.sample_rows import sample_rows
from pipelines.stages.phi.samples import Sample
from pipelines.stages.phi.stage import phi_table
from pipelines.stages.predictions import method_table, predict
from pipelines.stages.predictions.selection import selected_methods
from pipelines.stages.verdicts import JUDGED, require_code_rule, summary, verdicts, weak_regions

__all__ = ["ASSETS"]

Tables = dict[str, DataFrame]

FITTED_PREDICTIONS = replace(
    PREDICTIONS, name="fitted_predictions", description="The rows that the fitted methods add to predictions."
)


@table_assets("methods", group="methods", reads={"specimens": ("dataset", "ratio_*")}, local=True)
def list_methods(run: Run, specimens: DataFrame) -> DataFrame:
    """The methods of the run: ours, the user's, and the ratios that came with the data."""
    methods = method_table(run.settings, specimens, run.rules)
    require_code_rule(run.settings.code_rule, methods)
    selected = selected_methods(methods["method"].tolist(), run.settings)
    return methods[methods["method"].isin(selected)].reset_index(drop=True)


@table_assets("buckling", group="buckling", partition_by="data_set", local=True)
def solve_buckling(run: Run, specimens: DataFrame) -> DataFrame:
    """Finite strip analysis of each distinct section, and the member loads of each column."""
    with run.progress("buckling") as progress:
        return elastic_loads(
            specimens,
            distortional_load=run.settings.distortional_load,
            cache_dir=run.cache,
            workers=run.workers,
            progress=progress,
        )


@table_assets(
    "features",
    internal=("method_inputs", "sample_rows", "varied_inputs"),
    group="buckling",
    partition_by="data_set",
    local=True,
)
def derive_features(run: Run, specimens: DataFrame, buckling: DataFrame) -> Tables:
    """Slendernesses and hole factors. The step also prepares what all methods and all statistics start from."""
    columns = SolvedSpecimens(specimens, buckling, run.settings)
    derived = features(columns)
    return {
        "features": derived,
        "method_inputs": columns.stored(),
        "sample_rows": sample_rows(columns, derived),
        "varied_inputs": annex_d.varied_columns(columns, run.cache, run.workers),
    }


@table_assets(
    "predictions",
    "fits",
    FITTED_PREDICTIONS,
    "sensitivities",
    internal=("ratio_counts", "stand_in_sensitivities"),
    group="methods",
    partition_by="data_set",
    by_method=True,
)
def apply_methods(run: Run, columns: SolvedSpecimens, varied_inputs: DataFrame) -> Tables:
    """Every method's strength for every column, its fits in and out of sample, and its sensitivities."""
    unfitted = [id for id in run.methods if not is_fitted(id)]
    supplied = [id for id in unfitted if run.methods[id] == "ratio"]
    fitted = fit(columns, only=run.methods, methods=run.rules)
    parts = [predict(columns, unfitted, run.warn, supplied, run.rules)] if unfitted else []
    predictions = stacked([*parts, fitted.predictions])
    rules = {id: run.rules[id] for id in unfitted if id not in supplied}
    stand_in = {STAND_IN: run.rules[STAND_IN]} if supplied else {}
    counts = predictions.groupby(["dataset", "method"], observed=True)["ratio"].count()
    return {
        "predictions": predictions,
        "fits": fitted.fits,
        "fitted_predictions": fitted.predictions,
        "sensitivities": annex_d.sensitivities(columns, varied_inputs, {**rules, **fitted.rules}),
        "stand_in_sensitivities": annex_d.with_supplied(
            annex_d.sensitivities(columns, varied_inputs, stand_in), supplied
        ),
        "ratio_counts": counts[counts > 0].rename("n").reset_index(),
    }


@table_assets("bases", "populations", group="calibration", local=True)
def list_bases(run: Run) -> Tables:
    """The bases and populations that φ is computed for."""
    return {"bases": basis_table(run.settings), "populations": population_table()}


@table_assets("model_checks", "model_errors", group="calibration", only_data_sets=tuple(PUBLICATIONS), local=True)
def measure_model_error(run: Run, specimens: DataFrame, buckling: DataFrame) -> Tables:
    """Our collapse model's stored loads against the tests, and its error by region."""
    checks = model_checks(specimens)
    return {"model_checks": checks, "model_errors": model_errors(specimens, buckling, checks)}


@table_assets(
    "method_ranking",
    "method_pairs",
    group="comparisons",
    partition_by="data_set_and_pool",
)
def rank_methods(run: Run, sample: Sample) -> Tables:
    """The methods ranked on the columns that they share, and each against each other."""
    return comparisons.rank_methods(sample, run.settings)


@table_assets(
    "r949_comparison",
    "r949_differences",
    group="comparisons",
    partition_by="data_set",
    only_methods=r949_methods(),
)
def compare_with_r949(run: Run, sample: Sample) -> Tables:
    """Simulated columns with holes, beside the statistics that R949 prints for its own."""
    return comparisons.compare_with_r949(sample, run.settings)


@table_assets(
    "phi",
    group="calibration",
    sources=["bases", "populations"],
    partition_by="data_set_and_pool",
    by_method=True,
)
def calibrate_phi(run: Run, sample: Sample, ratio_counts: DataFrame) -> DataFrame:
    """Resistance factors, with their intervals."""
    return phi_table(sample, run.settings)


@table_assets("least_phi", group="comparisons", partition_by="data_set_and_pool", by_method=True)
def find_least_phi(run: Run, phi: DataFrame) -> DataFrame:
    """The mode with the least φ for each section."""
    return comparisons.least_phi(phi)


@table_assets("weak_regions", group="verdicts", partition_by="data_set", by_method=True)
def find_weak_regions(run: Run, sample: Sample) -> DataFrame:
    """Regions where a method falls short, found on some programmes or cross-sections and confirmed on others."""
    return weak_regions(sample, run.settings)


@table_assets("partial_factors", group="calibration", partition_by="data_set_and_pool", by_method=True)
def calibrate_partial_factors(
    run: Run, sample: Sample, sensitivities: DataFrame, stand_in_sensitivities: DataFrame
) -> DataFrame:
    """Partial factors by EN 1990 Annex D."""
    return annex_d.partial_factors(sample, stacked([sensitivities, stand_in_sensitivities]))


@table_assets("code_comparison", group="calibration", partition_by="data_set_and_pool", only_methods=CODES)
def compare_codes(run: Run, sample: Sample, sensitivities: DataFrame, stand_in_sensitivities: DataFrame) -> DataFrame:
    """The main codes side by side, with their φ and their partial factors."""
    return annex_d.code_comparison(sample, stacked([sensitivities, stand_in_sensitivities]), run.settings)


@table_assets(
    "hole_effect",
    "mode_agreement",
    "outliers",
    "group_means",
    group="comparisons",
    partition_by="data_set",
    by_method=True,
)
def describe_methods(run: Run, sample: Sample) -> Tables:
    """What holes do to each method's ratios, which modes it names, its outliers, and its mean in each group."""
    return comparisons.describe_methods(sample, run.settings)


@table_assets("limit_state_factors", group="comparisons", partition_by="data_set", only_methods=PROPOSED)
def try_limit_state_factors(run: Run, sample: Sample, columns: SolvedSpecimens) -> DataFrame:
    """RP10-5's proposal of one φ for each limit state, on this run's data."""
    rows = limit_state_factors(sample, factored_shares(columns), bases_of(run.settings), run.settings)
    return comparisons.named(sample, rows)


@table_assets("rolled_codes", group="comparisons", partition_by="data_set", only_methods=comparisons.ROLLED_CODES)
def compare_rolled_codes(run: Run, predictions: DataFrame) -> DataFrame:
    """The strengths of hot-rolled columns by the DSM, BS 5950 and EN 1993-1-1."""
    return comparisons.rolled_codes(predictions)


@table_assets("verdicts", "summary", group="verdicts", where={"phi": JUDGED})
def give_verdicts(
    run: Run,
    phi: DataFrame,
    method_ranking: DataFrame,
    weak_regions: DataFrame,
    datasets: DataFrame,
    methods: DataFrame,
) -> Tables:
    """Whether each method meets its target on each data set, and how sure that is."""
    return {
        "verdicts": verdicts(phi, method_ranking, weak_regions, datasets, methods, run.settings),
        "summary": summary(phi, datasets, methods, run.settings),
    }


@table_assets("published_checks", group="calibration", only_data_sets=tuple(PUBLICATIONS), local=True)
def check_publications(run: Run, specimens: DataFrame, buckling: DataFrame, datasets: DataFrame) -> DataFrame:
    """Every published figure that the data can check, computed afresh with its publication's own settings."""
    if datasets.empty and "*" not in run.settings.methods:
        return as_table(PUBLISHED_CHECKS, [])
    return published_checks(specimens, buckling, datasets)
