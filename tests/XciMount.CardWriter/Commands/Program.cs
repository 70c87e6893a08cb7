namespace XciMount.CardWriter;

internal static class Program
{
    private static IEnumerable<string> BenchNames => BenchCards.Names.Concat(BenchLibraries.Names);

    private static int Main(string[] args)
    {
        try
        {
            return Run(args);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine($"error: cannot write the cards: {error.Message}");
            return 1;
        }
    }

    private static int Run(string[] args)
    {
        switch (args)
        {
            case ["demo", { Length: > 0 } folder]:
                WriteKeys(folder);
                DemoCard.Build().Save(Path.Combine(folder, "demo.xci"));
                DemoLibrary.Write(Path.Combine(folder, "library"));
                return 0;
            case ["bench", { Length: > 0 } folder, .. { Length: > 0 } names] when names.All(BenchNames.Contains):
                WriteKeys(folder);
                foreach (string name in names)
                {
                    bool isLibrary = BenchLibraries.Names.Contains(name);
                    Console.WriteLine(isLibrary ? BenchLibraries.Write(folder, name) : BenchCards.Write(folder, name));

                    // Frees one card's gigabytes before the next is made.
                    GC.Collect();
                }

                return 0;
            default:
                Console.Error.WriteLine($"""
                    Writes made-up gamecards, and DIR/prod.keys with the made-up keys that open them.

                      demo DIR             DIR/demo.xci, and a small library in DIR/library
                      bench DIR NAME...    DIR/NAME.xci, DIR/NAME.xcz or a library DIR/NAME, and DIR/NAME.manifest

                    Names: {string.Join(' ', BenchNames)}
                    """);
                return 2;
        }
    }

    private static void WriteKeys(string folder)
    {
        Directory.CreateDirectory(folder);
        string path = Path.Combine(folder, "prod.keys");
        string keys = TestKeys.Default.KeyFile();

        // The folder may be one that holds somebody's real keys.
        if (File.Exists(path) && !File.ReadLines(path).Contains(keys[..keys.IndexOf('\n')]))
        {
            throw new IOException($"{path} holds other keys. Choose another folder.");
        }

        File.WriteAllText(path, keys);
    }
}
