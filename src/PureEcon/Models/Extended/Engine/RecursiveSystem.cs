using PureEcon.Selection;

namespace PureEcon.Extended;

/// <summary>The members of a system, the outcome first, and the names of its single parameters.</summary>
/// <param name="Members">The variables that have equations.</param>
/// <param name="Treatment">The treatment, which is a member only if it is endogenous.</param>
internal sealed record RecursiveSystem(ValueList<Member> Members, Member? Treatment)
{
    // Which of the outcome's parameters have a copy for each level of the treatment.
    public bool SeparateVariances { get; init; }
    public bool SeparateCorrelations { get; init; }
    public bool SeparateCuts { get; init; }

    /// <summary>The members whose errors a prediction of the outcome conditions on.</summary>
    public ValueList<int> Informative { get; init; } = [];

    /// <summary>Whether the treatment is a regressor of another member, whose error is then known only together with the treatment's.</summary>
    public bool TreatmentHasMediators { get; init; }

    public Member? Selection => Members.FirstOrDefault(member => member.Role == Role.Selection);

    public IEnumerable<int> Positions => Enumerable.Range(0, Members.Count);

    public Dependence[] Dependences =>
        [
            .. from pair in NormalOrthant.Pairs(Members.Count).OrderBy(pair => pair.Earlier)
            from copy in Correlation(pair.Later, pair.Earlier)
            select new Dependence(Copula.Gaussian, IsCorrelation: true, copy.Index["athrho".Length..])
            {
                Name = copy.Reported,
            },
        ];

    /// <summary>The log of a member's standard deviation, which is reported as a variance; none if that is one.</summary>
    public SystemParameter[] Deviation(int member) =>
        Members[member] is { HasScale: true, Name: var name }
            ? Copies($"lnsigma_{name}", $"var(e.{name})", member == 0 && SeparateVariances)
            : [];

    /// <summary>The inverse hyperbolic tangent of a correlation.</summary>
    public SystemParameter[] Correlation(int later, int earlier) =>
        Copies(
            $"athrho_{Members[later].Name}_{Members[earlier].Name}",
            $"corr(e.{Members[later].Name},e.{Members[earlier].Name})",
            earlier == 0 && SeparateCorrelations
        );

    /// <summary>Each of a member's cut points.</summary>
    public SystemParameter[][] Cuts(int member) =>
        [
            .. from number in Enumerable.Range(1, Members[member].Cuts)
            let name = Invariant($"cut{number}")
            select Copies(member == 0 ? name : $"{name}_{Members[member].Name}", name, member == 0 && SeparateCuts),
        ];

    private SystemParameter[] Copies(string index, string reported, bool byLevel) =>
        byLevel
            ?
            [
                .. Treatment!.Levels.Select(level => new SystemParameter(
                    Invariant($"{index}_{level}"),
                    Invariant($"{level}.{Treatment.Name}#c.{reported}")
                )),
            ]
            : [new(index, reported)];
}

/// <summary>A single parameter: the name of its index, and Stata's name for it on its own scale.</summary>
internal sealed record SystemParameter(string Index, string Reported);
