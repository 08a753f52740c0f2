namespace PureEcon;

/// <summary>
/// Whatever predicts an outcome on new data. Every fit is one. A step that gives one of your own is a learner, which
/// cross-validation and cross-fitting take as they do a model.
/// </summary>
public interface IPredictor
{
    /// <summary>The variable that is predicted.</summary>
    string Outcome { get; }

    /// <summary>The expected outcome in each row of a dataset; missing where it cannot be predicted.</summary>
    Fin<Column> Expected(Dataset data, Execution? execution = null);
}
