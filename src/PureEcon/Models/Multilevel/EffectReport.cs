using PureEcon.Categorical;

namespace PureEcon;

/// <summary>The functions of the coefficients that a model with random effects reports.</summary>
internal sealed class EffectReport(LikelihoodFit pooled, EffectLayout layout, bool isPanel)
{
    private readonly Family? family = pooled.FittedFamily?.Underlying;

    public IEnumerable<(Label Label, Expr Formula)> Functions =>
        isPanel && layout.Effects.Length == 1
            ? PanelShares().Concat(OwnOf(pooled))
            : layout.Blocks.SelectMany(block => block.Reported).Concat(OfPooled(pooled));

    private Expr? Deviation => DeviationOf(pooled);

    /// <summary>A normal outcome's error variance, and whatever the fit itself derives.</summary>
    public static IEnumerable<(Label Label, Expr Formula)> OfPooled(LikelihoodFit fit) =>
        DeviationOf(fit) is { } deviation
        && OwnOf(fit).All(function => function.Label.Term != $"var(e.{fit.Outcome})")
            ? OwnOf(fit).Prepend((new("", $"var(e.{fit.Outcome})", IntervalScale.Log), deviation * deviation))
            : OwnOf(fit);

    /// <summary>Says what a boundary means on the scale of the variance or correlation.</summary>
    public static Note Reworded(Note note, EffectLayout layout, Estimates coefficients)
    {
        if (
            note.Kind != NoteKind.Boundary
            || !layout
                .Blocks.SelectMany(block => block.Parameters)
                .Any(parameter => Label.Ancillary + parameter.Name == note.Subject)
        )
            return note;
        var name =
            note.Subject == Label.Ancillary + MixedEstimator.PanelVariance
                ? "sigma_u"
                : note.Subject["/ln".Length..];
        var limit =
            !name.StartsWith("corr", StringComparison.Ordinal) ? "0"
            : coefficients[note.Subject].Exists(estimate => estimate.Value > 0) ? "as high as it can be"
            : "as low as it can be";
        return new(
            NoteKind.Boundary,
            name,
            $"{name} is {limit}, the boundary of its range. It has no standard error."
        );
    }

    private static IEnumerable<(Label Label, Expr Formula)> OwnOf(LikelihoodFit fit) =>
        fit
            .Derived.AsEnumerable()
            .SelectMany(derived => derived.Labels.Zip(derived.Definitions, (label, formula) => (label, formula)))
            .Where(function => function.label.Term != "sigma" || DeviationOf(fit) is null);

    /// <summary>The standard deviation of a normal outcome's own error, unless regressors move it.</summary>
    private static Expr? DeviationOf(LikelihoodFit fit) =>
        fit.FittedFamily?.Underlying is NormalFamily
        && fit.Coefficients.Labels.Contains(new Label(Label.Ancillary, NormalFamily.Scale))
            ? Expr.Exp(Expr.Parameter(Label.Ancillary + NormalFamily.Scale))
            : null;

    /// <summary>Where the outcome has a latent error, rho is the effect's share of their joint variance.</summary>
    private IEnumerable<(Label, Expr)> PanelShares()
    {
        var log = Expr.Parameter(Label.Ancillary + MixedEstimator.PanelVariance);
        var link = (family as BernoulliFamily)?.Link ?? (family as OrderedFamily)?.Link;
        var error =
            link == Link.Logit ? Math.PI * Math.PI / 3
            : link == Link.Probit ? 1
            : link == Link.Cloglog || link == Link.Loglog ? Math.PI * Math.PI / 6
            : Deviation is { } own ? own * own
            : null;
        yield return (
            new("", "sigma_u", Deviation is null ? IntervalScale.Log : IntervalScale.Linear),
            Expr.Exp(log / 2)
        );
        yield return (new("", "sigma2_u", IntervalScale.Log), Expr.Exp(log));
        if (Deviation is { } deviation)
            yield return (new("", "sigma_e"), deviation);
        if (error is not null && pooled.Derived.ForAll(derived => derived.IndexOf("rho").IsFail))
            yield return (
                new("", "rho", Deviation is null ? IntervalScale.Logit : IntervalScale.Probit),
                Expr.Logistic(log - Expr.Log(error))
            );
    }
}
