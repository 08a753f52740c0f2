using static PureEcon.Expr;

namespace PureEcon.Extended;

/// <summary>What a row shows of a system's errors, as formulas of the named indexes. The likelihood and the predictions both come from it.</summary>
internal sealed class SystemFormulas(RecursiveSystem system, Func<string, Expr> index)
{
    /// <summary>Applied to whatever is read to learn of an error.</summary>
    public Func<Expr, Expr> Evidence { get; init; } = formula => formula;

    /// <summary>The log likelihood of all members.</summary>
    public Expr LogLikelihood => Calculus.Simplify([Given(system.Positions, LogLikelihoodOf)])[0];

    /// <summary>That of one member as if it had the only equation, which reads no correlation.</summary>
    public Expr LogLikelihoodAlone(int member)
    {
        var term = Given(JointNormal.Of(system.Members.Count, (_, _) => 0), [member], LogLikelihoodOf);
        return Calculus.Simplify([
            member == 0 && system.Selection is { } selection ? If(selection.Selects, term, 0) : term,
        ])[0];
    }

    /// <summary>A function of the errors' distribution once some members are seen, with a branch for each way in which a row may show them.</summary>
    public Expr Given(IEnumerable<int> members, Func<JointNormal, Expr> result) =>
        Given(
            JointNormal.Of(system.Members.Count, (later, earlier) => Own(system.Correlation(later, earlier), Tanh)),
            members,
            result
        );

    private static Expr LogLikelihoodOf(JointNormal known) => known.LogDensity + known.LogProbability;

    private Expr Given(JointNormal prior, IEnumerable<int> members, Func<JointNormal, Expr> result)
    {
        Expr From(JointNormal known, int[] unread)
        {
            if (unread is not [var next, .. var rest])
                return result(known);
            var member = system.Members[next];
            var point = known.At(next, Evidence(Standardized(next, member.Variable)), LogDeviation(next));
            JointNormal Within(Stretch stretch) =>
                known.Within(
                    next,
                    Standardized(next, stretch).Map(Evidence) with
                    {
                        HasLow = Evidence(stretch.HasLow),
                        HasHigh = Evidence(stretch.HasHigh),
                    }
                );
            if (member.Form == Form.Continuous)
                return From(point, rest);
            var inexact = Within(member.Shown(Cuts(next)));
            return member switch
            {
                { Role: Role.Selection } => If(
                    Evidence(member.Selects),
                    From(member.HasScale ? point : inexact, rest),
                    From(inexact, [.. rest.Where(other => other != 0)])
                ),
                { Form: Form.Interval } => If(
                    member.Variable.EqualTo(member.Upper!),
                    From(point, rest),
                    From(inexact, rest)
                ),
                _ => From(inexact, rest),
            };
        }
        // The outcome comes last and the selection before it, so that the branches share the rest.
        return From(prior, [.. members.OrderDescending()]);
    }

    /// <summary>A member's expected latent value.</summary>
    public Expr Mean(JointNormal known, int member) =>
        index(system.Members[member].Name) + Exp(LogDeviation(member)) * known.MeanOf(member);

    public Expr LogDeviation(int member) => Own(system.Deviation(member), value => value);

    public Expr[] Cuts(int member) => Array.ConvertAll(system.Cuts(member), copies => Own(copies, value => value));

    /// <summary>The standardized errors at which a member's latent value lies in an interval.</summary>
    public Stretch Standardized(int member, Stretch latent) => latent.Map(end => Standardized(member, end));

    private Expr Standardized(int member, Expr latent) =>
        (latent - index(system.Members[member].Name))
        * Own(system.Deviation(member), log => Exp(-log), otherwise: 1);

    /// <summary>A function of the copy of a parameter that belongs to the row's treatment.</summary>
    private Expr Own(SystemParameter[] copies, Func<Expr, Expr> function, double otherwise = 0) =>
        copies switch
        {
            [] => otherwise,
            [var only] => function(index(only.Index)),
            _ => Sum(system.Treatment!.Indicators.Select((chosen, j) => chosen * function(index(copies[j].Index)))),
        };
}
