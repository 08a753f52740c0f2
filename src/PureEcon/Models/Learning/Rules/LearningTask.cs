namespace PureEcon.Learning;

/// <summary>How a learner reads its outcome.</summary>
public enum LearningTask
{
    /// <summary>As a quantity, whose mean is predicted.</summary>
    Regression,

    /// <summary>As the number of a category, whose probabilities are predicted.</summary>
    Classification,
}
