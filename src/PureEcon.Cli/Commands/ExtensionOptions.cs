using PureEcon.Extended;

namespace PureEcon.Cli;

/// <summary>The options that add equations to an extended regression. Each has the form <c>VARIABLES = REGRESSORS [, OPTIONS]</c>.</summary>
internal static class ExtensionOptions
{
    private const string Endogenous = "endog:enous";
    private const string Probit = "sel:ect";
    private const string Tobit = "tobitsel:ect";
    private const string Treated = "entr:eat";
    private const string Assigned = "extr:eat";

    public static ExtendedModel Extend(Call call, ExtendedModel model)
    {
        T[] Read<T>(string option, Func<Clause, string, T> read) =>
            [.. call.Options.Values(option).SelectMany(text => ReadEach(call, option, text, read))];
        OutcomeSelection[] selections = [.. Read(Probit, ProbitOf), .. Read(Tobit, TobitOf)];
        TreatmentAssignment[] treatments =
        [
            .. Read(Treated, (clause, name) => WithEntry(clause, EndogenousTreatmentOf(clause, name))),
            .. Read(Assigned, (clause, name) => WithEntry(clause, new ExogenousTreatment(name))),
        ];
        if (selections.Length > 1 || treatments.Length > 1)
            throw new Refusal(
                "Give at most one variable in select() or tobitselect(), and one in entreat() or extreat()."
            );
        return model with
        {
            Endogenous = [.. Read(Endogenous, RegressorOf)],
            Selection = selections.FirstOrDefault(),
            Treatment = treatments.FirstOrDefault(),
        };
    }

    /// <summary>The variables whose equations do not say <c>nore</c>. The options are handed back without that word.</summary>
    public static List<string> WithPanelEffects(Call call)
    {
        var names = new List<string>();
        foreach (var option in new[] { Probit, Tobit, Treated, Endogenous })
        foreach (var text in call.Options.Values(option))
        {
            var (equation, rest) = Text.Cut(text, ',');
            var options = new Options($"{Text.FullName(option)}()", rest ?? "");
            if (!options.Flag("nore"))
                names.AddRange(call.Notation.Variables(Text.Cut(equation, '=').Before));
            call.Options.PutBack(Text.FullName(option), $"{equation}, {options.Unread}");
        }
        return names;
    }

    private static T[] ReadEach<T>(Call call, string option, string text, Func<Clause, string, T> read)
    {
        var (name, (equation, rest)) = (Text.FullName(option), Text.Cut(text, ','));
        var (variables, regressors) = Text.Cut(equation, '=');
        if (variables == "" || regressors is null != (option == Assigned))
            throw new Refusal(
                $"Write the option as: {name}(VARIABLE{(option == Assigned ? "" : " = REGRESSORS")} [, OPTIONS])"
            );
        T ReadOne(string variable)
        {
            var clause = new Clause(
                call.Notation.Terms(regressors ?? ""),
                new($"{name}()", rest ?? ""),
                call.Notation
            );
            var value = read(clause, variable);
            clause.Options.RefuseLeftovers();
            return value;
        }
        return Array.ConvertAll(call.Notation.Variables(variables), ReadOne);
    }

    private static EndogenousRegressor RegressorOf(Clause clause, string name) =>
        new(name, clause.Regressors)
        {
            Kind = clause.Options.OneOf(
                RegressorKind.Continuous,
                ("prob:it", RegressorKind.Binary),
                ("oprob:it", RegressorKind.Ordered)
            ),
            InOutcome = !clause.Options.Flag("nom:ain"),
            Constant = clause.HasConstant(),
            Offset = clause.Formula("off:set"),
        };

    private static OutcomeSelection ProbitOf(Clause clause, string name)
    {
        clause.Options.Allow("probit");
        return new ProbitSelection(name, clause.Regressors)
        {
            Constant = clause.HasConstant(),
            Offset = clause.Formula("off:set"),
        };
    }

    private static OutcomeSelection TobitOf(Clause clause, string name) =>
        new TobitSelection(name, clause.Regressors)
        {
            Lower = clause.Formula("ll"),
            Upper = clause.Formula("ul"),
            InOutcome = clause.Options.Flag("main"),
            Constant = clause.HasConstant(),
            Offset = clause.Formula("off:set"),
        };

    private static EndogenousTreatment EndogenousTreatmentOf(Clause clause, string name) =>
        new(name, clause.Regressors) { Constant = clause.HasConstant(), Offset = clause.Formula("off:set") };

    private static TreatmentAssignment WithEntry(Clause clause, TreatmentAssignment treatment) =>
        treatment with
        {
            Entry = (
                clause.Options.Flag("nom:ain"),
                clause.Options.Flag("noint:eract"),
                clause.Options.Flag("nocutsint:eract")
            ) switch
            {
                (true, true, _) => TreatmentEntry.AsListed,
                (true, false, _) => TreatmentEntry.SlopesOnly,
                (false, true, _) => TreatmentEntry.Additive,
                (false, false, true) => TreatmentEntry.InteractedWithCommonCuts,
                _ => TreatmentEntry.Interacted,
            },
            SeparateVariances = clause.Options.Flag("povar:iance"),
            SeparateCorrelations = clause.Options.Flag("pocorr:elation"),
        };

    private sealed record Clause(Terms Regressors, Options Options, Notation Notation)
    {
        public bool HasConstant() => !Options.Flag("noc:onstant");

        public Expr? Formula(string option) => Options.Value(option) is { } text ? Notation.Expression(text) : null;
    }
}
