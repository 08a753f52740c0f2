namespace PureEcon;

/// <summary>Writes tables and figures so that a failure leaves the old file whole.</summary>
internal static class OutputFile
{
    public static Fin<Unit> Write(string path, byte[] contents)
    {
        var temporary = $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            File.WriteAllBytes(temporary, contents);
            File.Move(temporary, path, overwrite: true);
            return Check.Passed;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
            var reason = failure.Message.Replace(temporary, path, StringComparison.Ordinal);
            return new InvalidOption(
                nameof(path),
                $"Cannot write '{path}': {reason}",
                "Check that its folder exists and can be written to."
            );
        }
    }
}
