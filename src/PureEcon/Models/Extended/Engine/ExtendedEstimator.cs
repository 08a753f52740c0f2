using PureEcon.Censoring;
using PureEcon.Selection;

namespace PureEcon.Extended;

/// <summary>Maximizes a system's likelihood, from each equation's own maximum and no correlation.</summary>
internal sealed class ExtendedEstimator(ExtendedModel model, BoundSystem bound)
{
    // An error with less than this share of its variance left, given the others, is all but a combination of them.
    private const double Singular = 2e-3;

    private const double Rounding = 1e-12;

    private readonly RecursiveSystem system = bound.System;

    public Fin<CoupledSolved> Fit() =>
        from starts in bound.Members.Each(LeastSquaresOf)
        let likelihood = new CoupledLikelihood(
            bound.Indexes,
            bound.Binder,
            index => new SystemFormulas(system, index).LogLikelihood,
            [.. starts.Select((start, position) => Alone(position) with { MainStart = start })],
            system.Dependences
        )
        {
            Admit = bound.Admit,
            IsHopeless = IsSingular,
        }
        from solved in likelihood.Fit(model, model.Constraints, model.Optimization).BiMap(solved => solved, Explained)
        select solved;

    private static InsufficientData NoError(Member member) =>
        new(
            $"The variance of the error of '{member.Name}' runs to zero or to infinity: its equation fits exactly, or the data do not bound it.",
            "Check its regressors and its values."
        );

    /// <summary>The start of an index that has its variable's units; empty for any other.</summary>
    private Fin<double[]> LeastSquaresOf(SurveyedMember surveyed)
    {
        var (member, index) = (surveyed.Member, bound.IndexOf(surveyed.Member));
        if (!member.HasScale)
            return Array.Empty<double>();
        var rounding = Rounding * (Expr.Abs(member.StandIn) + Math.Sqrt(surveyed.Survey.Moments.Variance));
        return from working in index.LeastSquaresOf(member.StandIn - (index.Equation.Offset ?? 0), bound.Binder)
            let residual = member.StandIn - FirstStep.Fitted(index, working)
            from missed in CensoringCounts.Count([Expr.Abs(residual) > rounding], index.Frame.Sample, bound.Binder)
            from _ in Check.That(missed[0] > 0, () => NoError(member))
            select working;
    }

    private OwnLikelihood Alone(int position)
    {
        var (member, family, survey) = bound.Members[position];
        var shares = (family.OutcomeCategories ?? []).Select(category => category.Share).ToArray();
        var constant =
            member.HasScale ? survey.Moments.Mean
            : member.Form == Form.Ordered ? 0
            : Link.Probit.Index(shares is [_, var higher] ? higher : Math.Clamp(survey.Moments.Mean, 0.01, 0.99));
        var cuts = system
            .Cuts(position)
            .SelectMany(
                (copies, j) =>
                    copies.Select(cut =>
                        (cut.Index, Link.Probit.Index(shares.Take(j + 1).Sum()) + survey.MeanOffset)
                    )
            );
        var deviations = system
            .Deviation(position)
            .Select(log => (log.Index, Math.Log(survey.Moments.Variance) / 2));
        return new(
            [(member.Name, constant - survey.MeanOffset), .. cuts, .. deviations],
            index => new SystemFormulas(system, index).LogLikelihoodAlone(position)
        )
        {
            CheckHasError = peak => Check.That(!member.HasScale || peak.Notes.Count == 0, () => NoError(member)),
        };
    }

    /// <summary>Three or more errors can reach a boundary together while each correlation is inside its own range.</summary>
    private bool IsSingular(NotConverged stalled)
    {
        var reached = stalled.LastIterate.ToDictionary();
        var (count, copies) = (
            system.Members.Count,
            system.SeparateCorrelations ? system.Treatment!.Levels.Count : 1
        );
        int[] all = [.. system.Positions];
        bool IsDefinite(int level)
        {
            double Of(SystemParameter[] own) =>
                Math.Tanh(reached.GetValueOrDefault(Label.Ancillary + own[Math.Min(level, own.Length - 1)].Index));
            double Entry(int i, int j) => i == j ? 1 : Of(system.Correlation(Math.Max(i, j), Math.Min(i, j)));
            return Triangle.OfGram(Matrix.Create(count, count, Entry), all, _ => Singular).Rank == count;
        }
        return count > 2 && !Enumerable.Range(0, copies).All(IsDefinite);
    }

    private Error Explained(Error error) =>
        error is not NotConverged stalled || !IsSingular(stalled)
            ? error
            : new NotConverged(
                stalled.What,
                stalled.Iterations,
                stalled.LastIterate,
                $"The correlations run to the boundary of their range, where one of the errors of {Spelling.Quoted(system.Members.Select(member => member.Name))} is a combination of the others. "
                    + $"Use more observations or stronger instruments, or constrain a correlation such as _b[{system.Dependences[0].Coefficient}]."
            );
}
