namespace LossDsl.Tests.Harness;

/// <summary>A temporary folder outside the checkout.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("lossdsl").FullName;

    public string In(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text, System.Text.Encoding? encoding = null)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(In(name))!);
        File.WriteAllText(In(name), text, encoding ?? new System.Text.UTF8Encoding(false));
        return In(name);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
