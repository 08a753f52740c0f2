using System.Text.RegularExpressions;

namespace PureEcon.Cli;

internal static partial class PredictCommand
{
    /// <summary>Stata computes these only for the estimation sample.</summary>
    private static readonly Prediction[] InSampleOnly =
    [
        Prediction.PanelEffect,
        Prediction.LinearWithPanelEffect,
        Prediction.AbsorbedEffects,
        Prediction.LinearWithAbsorbedEffects,
        Prediction.IdiosyncraticResidual,
        Prediction.MeanWithEffects,
    ];

    public static Outcome Run(Call call)
    {
        var (names, type) =
            call.Words is [var first, _, ..] && DataCommands.IsType(first)
                ? (call.Words[1..], first)
                : (call.Words, null);
        if (names is not [var name] || name.EndsWith('*'))
            return RunSeveral(call, names, type);
        var kind = KindOf(call.Options, call.LastFit, call.Notation, isVariable: true);
        var rows = InSampleOnly.Contains(kind)
            ? call.Notation.Expression("e(sample)") & (call.Where ?? 1)
            : call.Where;
        return DataCommands.Store(
            call,
            call.Run(new Predict(name, kind) { Where = rows, Data = call.Data }, call.LastFit),
            name,
            type
        );
    }

    /// <summary>A variable for each of the fit's outcomes. <c>stub*</c> numbers them from one.</summary>
    private static Outcome RunSeveral(Call call, string[] given, string? type)
    {
        Prediction[]? Listed(ModelFit fit) =>
            Topic
                .All.Select(topic => topic.PredictionsOf(call.Options, fit))
                .FirstOrDefault(some => some is not null);
        var kinds =
            (
                call.LastFit is LatentFit latent ? RandomEffectsCommands.Predictions(call.Options, latent, Listed)
                : call.LastFit is Mixtures.FiniteMixtureFit mixture
                    ? MixtureNotation.KindsOf(
                        call.Options,
                        mixture,
                        pooled => KindOf(call.Options, pooled, call.Notation)
                    )
                : Listed(call.LastFit)
            ) ?? throw call.Usage("[TYPE] NAME ...");
        string[] names = given is [[.. var stub, '*']]
            ? [.. kinds.Select((_, j) => Invariant($"{stub}{j + 1}"))]
            : given;
        // Any number of the leading principal components may be asked for.
        if (
            names.Length != kinds.Length
            && (names.Length is 0 || names.Length > kinds.Length || kinds[0] != Prediction.PrincipalComponent(1))
        )
            throw new Refusal(
                Invariant(
                    $"The fit has {kinds.Length} outcomes. Give as many new variables, STUB*, or one variable."
                )
            );
        var rows = call.Where;
        return Stored(
            call,
            names
                .Index()
                .Aggregate(
                    call.Data,
                    (data, each) =>
                        call.Run(
                            new Predict(each.Item, kinds[each.Index]) { Where = rows, Data = data },
                            call.LastFit
                        )
                ),
            names,
            type
        );
    }

    /// <summary>Gives new variables their storage type. Only the notes of computing them are shown.</summary>
    private static Outcome Stored(Call call, Dataset data, IEnumerable<string> names, string? type)
    {
        var stored = names.Aggregate(
            data,
            (some, added) => DataCommands.Store(call, some, added, type).Session.Data
        );
        return call.WithData(stored) with { Result = call.WithData(data).Result };
    }

    public static Outcome RunNonlinear(Call call)
    {
        if (Text.Cut(call.Body, '=') is not (var target, { } formula))
            throw call.Usage("[TYPE] NAME = EXPRESSION");
        var (name, type) = DataCommands.NewVariable(call, target);
        var limits = Text.Words(call.Options.Value("ci") ?? "");
        var step = new NonlinearPrediction(name, Formula(call, formula))
        {
            StandardError = call.Options.Value("se"),
            Interval = limits switch
            {
                [] => null,
                [var low, var high] => (low, high),
                _ => throw new Refusal("ci() takes two new variables."),
            },
            PValue = call.Options.Value("p"),
            ConfidenceLevel = call.ConfidenceLevel() ?? 0.95,
            Where = call.Where,
            Data = call.Data,
        };
        var data = call.Run(step, call.LastFit);
        return Stored(call, data, data.Names.Except(step.Data.Names), type);
    }

    /// <summary>Reads an expression of variables, coefficients, <c>predict(OPTIONS)</c> and <c>xb()</c>.</summary>
    public static Expr Formula(Call call, string text)
    {
        var predictions = new Dictionary<Expr, Expr>();
        string StandIn(Match match)
        {
            if (!match.Groups["name"].Success)
                return match.Value;
            var inside = match.Groups["inside"].Value;
            var options =
                match.Groups["name"].Value == "predict" ? inside
                : inside == "" ? "xb"
                : $"xb equation({inside})";
            var name = Invariant($"_prediction_{predictions.Count}_");
            predictions[Expr.Variable(name)] =
                KindOf(options, call.LastFit, call.Notation) ?? call.LastFit.Predictions[0];
            return name;
        }
        var plain = call.Notation.Coefficients(PredictionCall().Replace(text, StandIn));
        return Expr.Parse(plain).OrRefuse().Substitute(predictions);
    }

    /// <summary>The prediction that the inside of a <c>predict()</c> asks for.</summary>
    public static Prediction? KindOf(string text, ModelFit fit, Notation notation)
    {
        var options = new Options("predict()", text);
        var kind = KindOf(options, fit, notation);
        options.RefuseLeftovers();
        return kind;
    }

    private static Prediction? KindOf(Options options, ModelFit fit, Notation notation, bool isVariable = false) =>
        fit is LatentFit latent
            ? RandomEffectsCommands.KindOf(options, latent, isVariable, pooled => KindOf(options, pooled, notation))
        : fit is Mixtures.FiniteMixtureFit mixture
            ? MixtureNotation.KindOf(options, mixture, pooled => KindOf(options, pooled, notation))
        : Topic
            .All.Select(topic => topic.PredictionOf(options, fit, notation))
            .FirstOrDefault(kind => kind is not null)
            ?? UsualKind(options);

    private static Prediction? UsualKind(Options options)
    {
        var kind = options.OneOf<Prediction?>(
            null,
            ("xb", Prediction.Linear),
            ("stdp", Prediction.StandardError),
            ("r:esiduals", Prediction.Residual),
            ("ue", Prediction.Residual),
            ("xbu", Prediction.LinearWithPanelEffect),
            ("u", Prediction.PanelEffect),
            ("e", Prediction.IdiosyncraticResidual),
            ("xbd", Prediction.LinearWithAbsorbedEffects),
            ("d", Prediction.AbsorbedEffects),
            ("mu", Prediction.Mean),
            ("rate", Prediction.Rate),
            ("sc:ore", Prediction.Score)
        );
        if (options.Flag("diff:erence"))
            kind =
                kind is null || kind == Prediction.Linear ? Prediction.LinearDifference
                : kind == Prediction.IdiosyncraticResidual || kind == Prediction.Residual
                    ? Prediction.ResidualDifference
                : throw new Refusal("The option difference goes with xb or e.");
        if (options.Flag("nooff:set"))
            kind =
                kind == Prediction.Linear ? Prediction.LinearWithoutOffset
                : kind is null || kind == Prediction.Mean || kind == Prediction.Rate ? Prediction.Rate
                : kind == Prediction.StandardError ? kind
                : throw new Refusal("The option nooffset goes with xb, mu or stdp.");
        return kind;
    }

    /// <summary>Skips quoted text, and captures a call with its balanced parentheses.</summary>
    [GeneratedRegex(
        """
            "[^"]*"|\b(?<name>predict|xb)\((?<inside>(?>[^()]+|(?<open>\()|(?<-open>\)))*)(?(open)(?!))\)
            """
    )]
    private static partial Regex PredictionCall();
}
