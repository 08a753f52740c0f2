using PureEcon.Selection;

namespace PureEcon.Extended;

/// <summary>
/// A fitted <see cref="ExtendedModel"/>. <see cref="JointFit.Derived"/> has the errors' correlations and variances. Means and
/// probabilities condition on <see cref="KnownErrors.Observed"/> errors unless <see cref="Prediction.Knowing"/> says otherwise.
/// </summary>
public sealed record ExtendedFit : JointFit
{
    private readonly RecursiveSystem system;
    private readonly Family family;

    internal ExtendedFit(CoupledSolved solved, BoundSystem bound, Note[] notes)
        : base(solved, Variances(bound.System))
    {
        (system, family) = (bound.System, bound.Members[0].Family);
        SelectedObservations = system.Selection is null
            ? Option<double>.None
            : bound.Indexes.Indexes[0].Frame.Sample.Observations;
        Notes = [.. Notes, .. bound.Members.SelectMany(member => member.Survey.Notes), .. notes];
    }

    /// <summary>The number of observations whose outcome is seen; absent without a selection.</summary>
    public Option<double> SelectedObservations { get; }

    /// <summary>The treatment's levels, the control first; empty without a treatment.</summary>
    public ValueList<double> TreatmentLevels => system.Treatment?.Levels ?? [];

    internal override string LikelihoodKind =>
        $"{Specification.Title} of {string.Join(", ", system.Members.Select(member => member.Name).Order(StringComparer.Ordinal))}";

    internal override Family? FittedFamily => system.Members[0].HasScale ? null : family;

    /// <summary>Under random effects a residual is no longer the row's own error, so nothing is conditioned on.</summary>
    internal override GroupPredictor Predictor =>
        new SystemPredictor(
            system,
            [
                .. Indexed!.System.Indexes.Select(index =>
                    (index.Equation.Name, IndexesAt(IndexNode.Here)(index.Equation.Name))
                ),
            ],
            Categories,
            Shifts.Count == 0 ? KnownErrors.Observed : KnownErrors.None
        );

    private protected override IEnumerable<Figure> SampleFigures =>
        SelectedObservations.AsEnumerable().SelectMany(selected => SelectionSample.Figures(Observations, selected));

    private static IEnumerable<(Label, Expr)> Variances(RecursiveSystem system) =>
        system
            .Positions.SelectMany(system.Deviation)
            .Select(log =>
                (
                    new Label("", log.Reported, IntervalScale.Log),
                    Expr.Exp(2 * Expr.Parameter(Label.Ancillary + log.Index))
                )
            );
}
