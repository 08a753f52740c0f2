namespace PureEcon.Cli;

internal static class PredictCommand
{
    /// <summary>Stata computes these only for the estimation sample.</summary>
    private static readonly Prediction[] InSampleOnly =
    [
        Prediction.PanelEffect,
        Prediction.LinearWithPanelEffect,
        Prediction.AbsorbedEffects,
        Prediction.LinearWithAbsorbedEffects,
        Prediction.IdiosyncraticResidual,
    ];

    public static Outcome Run(Call call)
    {
        var (name, type) = DataCommands.NewVariable(call, call.Body);
        var kind = KindOf(call.Options, call.LastFit);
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

    public static Prediction? KindOf(Options options, ModelFit fit) =>
        Topic.All.Select(topic => topic.PredictionOf(options, fit)).FirstOrDefault(kind => kind is not null)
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
}
