using PureEcon.Categorical;
using PureEcon.Censoring;
using PureEcon.Selection;

namespace PureEcon.Extended;

/// <summary>What a sample shows of a member.</summary>
/// <param name="Member">The member, with its levels.</param>
/// <param name="Family">Its distribution alone, with its categories if it has any.</param>
/// <param name="Survey">Its moments.</param>
internal sealed record SurveyedMember(Member Member, Family Family, OutcomeSurvey Survey);

/// <summary>A system on a sample. Each member's index is followed by its cut points, and then come the deviations and the correlations.</summary>
internal sealed record BoundSystem(
    RecursiveSystem System,
    SurveyedMember[] Members,
    IndexSystem Indexes,
    Binder Binder
)
{
    public LinearIndex IndexOf(Member member) => Indexes.Indexes[Indexes.PositionOf(member.Name)];

    public static Fin<BoundSystem> Of(StatedSystem stated, Binder binder, Execution execution) =>
        from plain in Build(stated, binder, execution)
        from _ in CheckSelection(stated.System.Selection, plain, binder)
        from members in stated
            .System.Members.Index()
            .Each(each => Survey(each.Item, plain.Indexes[each.Index], binder))
        from treatment in TreatmentOf(stated.System, members, plain.Indexes[0], binder)
        let system = stated.System with
        {
            Members = [.. members.Select(each => each.Member)],
            Treatment = treatment.FirstOrDefault(),
        }
        from blocks in system.Positions.Each(member =>
            WithCuts(system, member, plain, members[member].Survey, binder)
        )
        from parameters in system
            .Positions.SelectMany(system.Deviation)
            .Select(parameter => parameter.Index)
            .Concat(system.Dependences.Select(dependence => dependence.Index))
            .Each(name => Scalar(name, plain.Sample, binder))
        let indexes = Joined(blocks, parameters)
        from __ in CoupledLikelihood.CheckNames([.. indexes.Indexes.Select(index => index.Equation)])
        select new BoundSystem(system, members, indexes, binder);

    /// <summary>Refuses a resample that lacks a category, whose cut points would run off or collide.</summary>
    public Fin<Unit> Admit(Sample resample)
    {
        var binder = new Binder(resample.Data);
        return Members
            .Where(each => each.Member.Form == Form.Ordered)
            .Each(each =>
                (IndexOf(each.Member).Equation.Scope?.Within(resample, binder, each.Member.Name) ?? resample).Bind(
                    rows => each.Family.CheckCategories(each.Member.Variable, rows)
                )
            )
            .Map(_ => Unit.Default);
    }

    private static Fin<IndexSystem> Build(StatedSystem stated, Binder binder, Execution execution)
    {
        var (outcome, selection) = (stated.System.Members[0], stated.System.Selection);
        Expr?[] read = [selection?.Lower, selection?.Upper, stated.System.Treatment?.Variable];
        // The ends of an interval may be missing, but the selection's variable may not, so it is hidden from the stand-in.
        var standIn =
            outcome.Form != Form.Interval ? null
            : selection is null ? outcome.StandIn
            : Expr.If(ObservedNode.Hold(selection.Selects), outcome.StandIn, 0);
        return (standIn ?? 0)
            .Checked()
            .Bind(_ =>
                IndexSystem.Build(
                    stated.Model,
                    binder,
                    stated.Equations,
                    outcome.Variable,
                    [.. read.OfType<Expr>()],
                    execution,
                    standIn
                )
            );
    }

    private static Fin<Unit> CheckSelection(Member? selection, IndexSystem plain, Binder binder) =>
        selection is null
            ? Check.Passed
            : Limits
                .CheckOrdered(
                    selection.Lower ?? double.NegativeInfinity,
                    selection.Upper ?? double.PositiveInfinity,
                    plain.Sample,
                    binder
                )
                .Bind(_ => SelectionSample.CheckSomeUnselected(plain, selection.Selects));

    private static Fin<SurveyedMember> Survey(Member member, LinearIndex index, Binder binder)
    {
        var (sample, isFactor) = (
            index.Frame.Sample,
            !member.HasScale && member.Role is Role.Treatment or Role.Regressor
        );
        Family stated = member.Form switch
        {
            Form.Binary when !isFactor => new BernoulliFamily(Link.Probit),
            Form.Binary or Form.Ordered => new OrderedFamily(Link.Probit),
            Form.Interval => new IntervalCensored(new NormalFamily(), member.Upper!),
            _ => new NormalFamily(),
        };
        return from family in stated.OnSample(member.Variable, sample, binder)
            from survey in OutcomeSurvey.Of(family, member.Variable, index.Equation.Offset, sample, binder)
            let levels = (family.OutcomeCategories ?? []).Select(category => category.Level.Number).ToValueList()
            from _ in Check.That(
                member.Form != Form.Binary || levels.Count <= 2,
                () =>
                    new InvalidVariable(
                        member.Name,
                        Invariant($"'{member.Name}' has {levels.Count} values, so it is not binary."),
                        "Make it an ordered regressor, or recode it."
                    )
            )
            let form = member.Role == Role.Treatment && levels.Count == 2 ? Form.Binary : member.Form
            select new SurveyedMember(member with { Levels = levels, Form = form }, family, survey);
    }

    /// <summary>The treatment with its levels; empty if there is none.</summary>
    private static Fin<Member[]> TreatmentOf(
        RecursiveSystem system,
        SurveyedMember[] members,
        LinearIndex main,
        Binder binder
    ) =>
        system.Treatment is { } treatment && !system.Members.Contains(treatment)
            ? Survey(treatment, main, binder).Map(exogenous => new[] { exogenous.Member })
            : members.Select(each => each.Member).Where(member => member.Role == Role.Treatment).ToArray();

    /// <summary>A member's index and its cut points, as a system of their own.</summary>
    private static Fin<IndexSystem> WithCuts(
        RecursiveSystem system,
        int position,
        IndexSystem plain,
        OutcomeSurvey survey,
        Binder binder
    )
    {
        var (member, index) = (system.Members[position], plain.Indexes[position]);
        if (member.Form != Form.Ordered)
            return new IndexSystem(plain.Sample, [member.HasScale ? index.InUnitsOf(survey.Moments) : index]);
        LinearIndex Labelled(LinearIndex cut, SystemParameter parameter) =>
            cut with
            {
                Shape = cut.Shape with
                {
                    Labels =
                    [
                        new(position == 0 ? Label.Ancillary : Label.Ancillary + member.Name, parameter.Reported),
                    ],
                },
            };
        return from cuts in system
                .Cuts(position)
                .SelectMany(copies => copies)
                .Each(parameter =>
                    Scalar(parameter.Index, plain.Sample, binder).Map(cut => Labelled(cut, parameter))
                )
            from own in position == 0 && system.SeparateCuts
                ? WithoutShifts(index, system.Treatment!, binder)
                : index
            from block in FamilyIndexes.WithThresholds(
                new(plain.Sample, [own, .. cuts]),
                [.. cuts.Select(cut => cut.Equation.Name)],
                binder
            )
            select block;
    }

    /// <summary>Cut points for each level take the place of the levels' indicators, which were listed only to set the other factors' bases.</summary>
    private static Fin<LinearIndex> WithoutShifts(LinearIndex index, Member treatment, Binder binder)
    {
        var (design, shifts) = (index.Frame.Design, treatment.Indicators);
        var slopes = design with
        {
            Columns = [.. design.Columns.Where(column => !shifts.Contains(column.Formula))],
        };
        return from frame in Frame.Bind(
                binder,
                index.Frame.Sample,
                slopes,
                index.Frame.Outcome,
                index.Equation.Constant
            )
            from rebound in LinearIndex.Of(index.Equation, frame.WithRawOutcome(), binder, isAncillary: false)
            select rebound;
    }

    private static Fin<LinearIndex> Scalar(string name, Sample sample, Binder binder) =>
        IndexSystem.Bind(new(name, Terms.None), [], binder, sample, null, isAncillary: true);

    private static IndexSystem Joined(IndexSystem[] blocks, LinearIndex[] parameters) =>
        new(blocks[0].Sample, [.. blocks.SelectMany(block => block.Indexes), .. parameters])
        {
            Thresholds = blocks[0].Thresholds,
            Parts = blocks,
        };
}
