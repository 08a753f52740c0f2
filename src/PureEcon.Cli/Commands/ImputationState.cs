using PureEcon.Imputation;

namespace PureEcon.Cli;

/// <summary>What the <c>mi</c> commands know besides the data, which hold the imputations themselves as long rows.</summary>
internal sealed record ImputationState
{
    public const string Number = "_mi_m";
    public const string Id = "_mi_id";

    /// <summary>Null for data that were read from a file, whose rows then say.</summary>
    public LongStyle? Style { get; init; }

    public ValueList<string> Imputed { get; init; } = [];

    public ValueList<string> Regular { get; init; } = [];

    /// <summary>The command that was last pooled, and the result.</summary>
    public (PooledCommand Command, Pool Options, PooledEstimates Result)? Last { get; init; }
}

/// <summary>The imputed data of a session.</summary>
internal static class ImputedSession
{
    public static ImputedData Imputed(this Call call)
    {
        var (data, state) = (call.Session.Data, call.Session.Imputation);
        if (!data.Contains(ImputationState.Number))
            throw new Refusal("The data are not mi data. Run mi set or mi import first.");
        var imputed = new ReadImputations { Variables = Terms.Of(state.Imputed.Where(data.Contains)) }
            .Run(data, call.Session.Execution)
            .OrRefuse();
        return imputed.Passive.Intersect(state.Regular).FirstOrDefault() is { } varying
            ? throw new Refusal(
                $"'{varying}' is registered as regular, but differs between imputations. Change it in all of them with mi xeq, or register it as passive."
            )
            : imputed;
    }

    /// <summary>The original data, and then each imputation's.</summary>
    public static IEnumerable<Dataset> Datasets(this ImputedData imputed) =>
        Enumerable.Range(0, imputed.Count + 1).Select(number => imputed.Completed(number).OrRefuse());

    /// <summary>The imputed variables: those registered, or else those that a file's rows show.</summary>
    public static ValueList<string> Registered(this ImputedData imputed) =>
        [.. imputed.Variables.Select(variable => variable.Name)];

    /// <summary>Puts the original data and the imputations in the session, in its style.</summary>
    public static Outcome Store(this Call call, IEnumerable<Dataset> datasets, ImputationState state)
    {
        Dataset[] all = [.. datasets];
        var imputed = ImputedData.Of(all[0], all[1..], Terms.Of(state.Imputed.Where(all[0].Contains))).OrRefuse();
        var isWhole = imputed.Count > 0 && call.Session.Data.RowCount == (imputed.Count + 1L) * all[0].RowCount;
        var style = state.Style ?? (isWhole ? LongStyle.AllRows : LongStyle.IncompleteRows);
        return call.Change(
            call.Session with
            {
                Data = imputed.ToLong(style).OrRefuse().WithoutNotes(),
                Imputation = state with { Style = style, Imputed = imputed.Registered() },
            }
        );
    }

    public static Dataset Without(this Dataset data, string name) =>
        data.Transform(new DropVariables(Terms.Of(name))).OrRefuse();
}
