namespace PureEcon;

/// <summary>What a column's values mean. Every kind of time is a count of its unit since the start of 1960.</summary>
public enum ColumnKind
{
    /// <summary>Plain numbers.</summary>
    Number,

    /// <summary>Text, where the empty string is missing.</summary>
    Text,

    /// <summary>Days.</summary>
    Date,

    /// <summary>Milliseconds.</summary>
    DateTime,

    /// <summary>Weeks, 52 to a year.</summary>
    Week,

    /// <summary>Months.</summary>
    Month,

    /// <summary>Quarters.</summary>
    Quarter,

    /// <summary>Half years.</summary>
    HalfYear,
}

/// <summary>How a file stores a column. In memory every number is a double.</summary>
public enum StorageType
{
    /// <summary>Eight-byte floating point.</summary>
    Double,

    /// <summary>Four-byte floating point.</summary>
    Single,

    /// <summary>Four-byte integers.</summary>
    Int32,

    /// <summary>Two-byte integers.</summary>
    Int16,

    /// <summary>One-byte integers.</summary>
    Byte,
}
