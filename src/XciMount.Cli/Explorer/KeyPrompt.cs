using System.Runtime.Versioning;
using XciMount.Faults;
using XciMount.Libraries;
using XciMount.Shell;
using XciMount.Tree;

namespace XciMount.Cli.Explorer;

/// <summary>The first run: lets the user pick a key file, and keeps a copy if they agree.</summary>
[SupportedOSPlatform("windows")]
internal static class KeyPrompt
{
    private const string Choose = "&Choose prod.keys…";
    private const string Copy = "&Copy";
    private const string TitleKeys = "title.keys";

    /// <summary>The request with keys to use, or null if the user has none.</summary>
    public static ExplorerRequest? Complete(ExplorerRequest request)
    {
        if (request.NamesKeys || KeySearch.Find() is not null)
        {
            return request;
        }

        Dialog question = new(
            Severity.Plain,
            "XciMount needs the keys of your console",
            "A dump is encrypted. The keys are in the file prod.keys, which you make on your own Switch. "
                + "None come with XciMount.")
        {
            Choices = [Choose],
            Dismissal = "Cancel",
            Footer = $"It is usually kept as {KeySearch.UsualPlace}",
        };
        while (question.Show() == Choose
            && FilePicker.Pick("Choose your prod.keys", "Key files", "*.keys;keys.txt") is { } picked)
        {
            // A wrong file that was kept would be found from then on, and this question would never come again.
            Task<KeyException?> trial = Task.Run(() => FindFault(picked, request.Image!));
            if (!ProgressDialog.WaitFor(trial, $"Opening {request.ImageName}", () => new JobState(0, "Trying the keys…")))
            {
                return null;
            }

            if (trial.GetAwaiter().GetResult() is { } fault)
            {
                question = question with
                {
                    Severity = Severity.Error,
                    Heading = $"{Path.GetFileName(picked)} does not open {request.ImageName}",
                    Text = DialogText.Of([fault.Message]),
                };
                continue;
            }

            return OfferCopy(picked) ? request : request with { Options = [.. request.Options, "--keys", picked] };
        }

        return null;
    }

    private static KeyException? FindFault(string keys, string image)
    {
        try
        {
            ImageTree.Open(new ImageOptions(image) { KeysPath = keys, IndexFolder = SystemPaths.IndexFolder }).Dispose();
            return null;
        }
        catch (KeyException fault)
        {
            return fault;
        }
    }

    private static bool OfferCopy(string picked)
    {
        string folder = Path.GetDirectoryName(KeySearch.UsualPlace)!;
        string titleKeys = Path.Join(Path.GetDirectoryName(picked), TitleKeys);
        bool copiesTitleKeys = File.Exists(titleKeys) && !Path.Exists(Path.Join(folder, TitleKeys));
        string files = Path.GetFileName(picked) + (copiesTitleKeys ? $" and {TitleKeys}" : "");
        string proposal = $"XciMount can copy {files} to {folder}, and then will not ask again.";
        Dialog offer = new(Severity.Plain, "Keep these keys for next time?", proposal)
        {
            Choices = [Copy],
            Dismissal = "&Not now",
        };
        if (offer.Show() != Copy)
        {
            return false;
        }

        try
        {
            Directory.CreateDirectory(folder);
            if (copiesTitleKeys)
            {
                File.Copy(titleKeys, Path.Join(folder, TitleKeys));
            }

            File.Copy(picked, KeySearch.UsualPlace);
            return true;
        }
        catch (Exception error) when (FileErrors.IsFromFileSystem(error))
        {
            string text =
                $"{folder}: {FileErrors.Describe(error)}. They are used where they are this time. Copy them there yourself.";
            new Dialog(Severity.Warning, "The keys cannot be copied", text).Show();
            return false;
        }
    }
}
