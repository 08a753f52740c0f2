namespace PureEcon.Extended;

/// <summary>Whether each equation has a regressor that the outcome's lacks.</summary>
internal static class Identification
{
    /// <summary>
    /// Continuous regressors that enter linearly need as many instruments as they are, unless constraints stand in for them.
    /// Any other equation is identified by normality alone, which gets a note.
    /// </summary>
    public static Fin<Note[]> Check(BoundSystem bound, bool isConstrained)
    {
        var (system, main) = (bound.System, bound.Indexes.Indexes[0]);
        var treated = system.Treatment?.Indicators ?? [];
        string Uncrossed(DesignColumn column) =>
            DesignColumn.Of([.. column.Atoms.Where(atom => !treated.Contains(atom))]).Name;
        var included = main.Shape.Columns.Select(Uncrossed).ToHashSet();
        string[] InstrumentsOf(Member member) =>
            [
                .. bound
                    .IndexOf(member)
                    .Shape.Columns.Select(Uncrossed)
                    .Where(name => name != "" && !included.Contains(name)),
                .. bound.IndexOf(member).Equation.Offset?.Variables.Where(name => !included.Contains(name)) ?? [],
            ];
        Member[] linear =
        [
            .. system
                .Members.Skip(1)
                .Where(member => member.Form == Form.Continuous && included.Contains(member.Name)),
        ];
        string[] unmatched =
        [
            .. linear.Where(member => InstrumentsOf(member).Length == 0).Select(member => member.Name),
        ];
        if (unmatched.Length == 0 && linear.SelectMany(InstrumentsOf).Distinct().Count() < linear.Length)
            unmatched = [.. linear.Select(member => member.Name)];
        if (unmatched.Length > 0 && !isConstrained)
            return new InsufficientData(
                $"The model is underidentified: there are too few instruments for {Spelling.Quoted(unmatched)}.",
                $"Give each continuous endogenous regressor a regressor of its own that the equation of '{main.Equation.Name}' lacks."
            );
        return system
            .Members.Skip(1)
            .Where(member => member.Form != Form.Continuous && InstrumentsOf(member).Length == 0)
            .Select(member => new Note(
                NoteKind.Caution,
                member.Name,
                $"'{member.Name}' has no instrument: each of its regressors is also in '{main.Equation.Name}'. The correlation is identified only by the assumed distributions."
            ))
            .ToArray();
    }
}
