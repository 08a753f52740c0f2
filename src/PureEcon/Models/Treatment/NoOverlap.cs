namespace PureEcon.Treatment;

/// <summary>Some rows have no counterpart in another arm.</summary>
/// <param name="Rows">Their positions in the dataset, from zero.</param>
/// <param name="Cause">What is wrong.</param>
/// <param name="Remedy">What to do about it.</param>
public sealed record NoOverlap(ValueList<int> Rows, string Cause, string Remedy) : AnalysisError(Cause, Remedy);
