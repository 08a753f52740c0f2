namespace PureEcon;

/// <summary>Writes a file beside its target and then moves it there, so that a failure leaves the old one whole.</summary>
internal static class AtomicFile
{
    public static Fin<Unit> Write(string path, Action<Stream> write)
    {
        var temporary = $"{path}.{Path.GetRandomFileName()}";
        try
        {
            using (var stream = File.Create(temporary))
                write(stream);
            File.Move(temporary, path, overwrite: true);
            return Check.Passed;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
            return new InvalidOption(
                nameof(path),
                $"'{path}' cannot be written.",
                "Check the folder and its permissions."
            );
        }
    }
}
