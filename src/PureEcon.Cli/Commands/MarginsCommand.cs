namespace PureEcon.Cli;

internal static class MarginsCommand
{
    private static readonly (string Option, SlopeKind Kind)[] SlopeOptions =
    [
        ("dydx", SlopeKind.Derivative),
        ("eyex", SlopeKind.Elasticity),
        ("eydx", SlopeKind.ProportionalInResponse),
        ("dyex", SlopeKind.ProportionalInVariable),
    ];

    public static Outcome Run(Call call)
    {
        var (options, notation) = (call.Options, call.Notation);
        var (slopes, kind) = SlopeOptions
            .Select(each => (Variables: options.Value(each.Option), each.Kind))
            .Where(each => each.Variables is not null)
            .ToArray() switch
        {
            [] => ("", SlopeKind.Derivative),
            [var only] => (only.Variables!, only.Kind),
            _ => throw new Refusal("Give only one of dydx(), eyex(), eydx() and dyex()."),
        };
        var prediction = new Options("predict()", options.Value("pr:edict") ?? "");
        var margins = new Margins
        {
            Levels = notation.Terms(call.Body),
            Slopes = notation.Terms(slopes),
            SlopeKind = kind,
            At = [.. options.Values("at").Select(text => ScenarioOf(text, notation))],
            AtMeans = options.Flag("atmeans"),
            AsBalanced = options.Flag("asbal:anced"),
            Over = notation.Terms(options.Value("over") ?? ""),
            // Margins see only the estimation sample.
            Where = call.Where?.Substitute(
                new Dictionary<Expr, Expr> { [Expr.Variable(Notation.SampleColumn)] = 1 }
            ),
            Prediction = PredictCommand.KindOf(prediction, call.LastFit),
        };
        prediction.RefuseLeftovers();
        return call.Estimates(margins);
    }

    /// <summary>Reads <c>age=(20(10)60) south=1 tenure=generate(tenure + 1)</c>.</summary>
    private static Scenario ScenarioOf(string text, Notation notation) =>
        new([
            .. Text.Words(Text.TightenEquals(text))
                .Select(setting =>
                    Text.Cut(setting, '=') is (var name, { } values)
                        ? (notation.Unabbreviated(name), ValuesOf(values, notation))
                        : throw new Refusal($"In at(), '{setting}' is not of the form VARIABLE=VALUES.")
                ),
        ]);

    private static ValueList<Expr> ValuesOf(string text, Notation notation) =>
        Text.Function(text) is (var function, { } formula) && Text.Abbreviates(function, "gen:erate")
            ? [notation.Expression(formula)]
        : Text.Groups(text) is [var list] && list.Contains('"') ? [.. Text.Words(list).Select(notation.Expression)]
        : [.. Text.Groups(text).SelectMany(Text.Numbers).Select(number => (Expr)number)];
}
