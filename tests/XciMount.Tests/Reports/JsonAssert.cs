using System.Text.Json.Nodes;

namespace XciMount.Tests.Reports;

internal static class JsonAssert
{
    /// <summary>The same fields with the same values in the same order.</summary>
    public static void AssertJson(string expected, JsonNode? actual) =>
        Assert.Equal(JsonNode.Parse(expected)!.ToJsonString(), actual?.ToJsonString());
}
