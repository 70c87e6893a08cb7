using CsCheck;
using XciMount.CardWriter;
using XciMount.Faults;
using XciMount.Fuzz;
using XciMount.Libraries;
using XciMount.Tree;

namespace XciMount.Tests.Robustness;

/// <summary>Gives each test a folder with made-up keys.</summary>
public abstract class RobustnessTest : IDisposable
{
    /// <summary>Multiplies the cases of each property, for a longer search.</summary>
    private static readonly int s_scale = int.Parse(Environment.GetEnvironmentVariable("XCIMOUNT_PROPERTY_SCALE") ?? "1");

    private protected Workspace Workspace { get; } = new(Directory.CreateTempSubdirectory("xcimount-test-").FullName);

    public void Dispose()
    {
        Directory.Delete(Workspace.Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>The same cases on every run. CsCheck's own Sample seeds only the first.</summary>
    protected static void ForAll<T>(Gen<T> generator, int cases, int seed, Action<T> property)
    {
        PCG random = new(1, (ulong)seed);
        for (int number = 0; number < cases * s_scale; number++)
        {
            T value = generator.Generate(random, null, out _);
            if (Record.Exception(() => property(value)) is { } failure)
            {
                Assert.Fail($"case {number}, {Check.Print(value)}: {failure}");
            }
        }
    }

    protected static void AssertRefused(string cause, Action action) =>
        Assert.Contains(cause, Assert.ThrowsAny<ImageException>(action).Cause);

    protected static long Allocated(Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    protected static byte[] ReadAll(ImageTree tree, string path)
    {
        Node file = tree.Resolve(path).Value;
        byte[] bytes = new byte[file.Size];
        tree.Read(file.Id, 0, bytes);
        return bytes;
    }

    /// <summary>All files that can be listed, with their paths.</summary>
    protected static List<(string Path, Node Node)> FilesOf(ImageTree tree)
    {
        List<(string Path, Node Node)> files = [];
        Stack<(string Path, Node Node)> folders = new([("", tree.Root)]);
        while (folders.TryPop(out (string Path, Node Node) folder))
        {
            IReadOnlyList<Entry> entries = [];
            Expect.TypedErrors(() => entries = tree.List(folder.Node.Id));
            foreach (Entry entry in entries)
            {
                (string, Node) child = (XciMount.Names.TreePath.Join(folder.Path, entry.Name), entry.Node);
                if (entry.Node.Kind == NodeKind.Folder)
                {
                    folders.Push(child);
                }
                else if (entry.Node.Kind == NodeKind.File)
                {
                    files.Add(child);
                }
            }
        }

        return files;
    }

    protected ImageTree Open(BuiltImage image, View view = View.Card) =>
        ImageTree.Open(Workspace.Save(image.ToArray()) with { View = view });

    /// <summary>A bare NCA with this one section.</summary>
    protected ImageTree Open(SectionSpec section) => Open(new NcaSpec { Sections = [section] }.Build().ToImage());
}
