using System.Xml;
using System.Xml.Linq;

namespace Egret.Gateway.Onvif;

/// <summary>SOAP 1.2 as cameras speak it. Their namespaces are often wrong, so answers are read by local name.</summary>
internal static class Soap
{
    public const int LargestBytes = 1 << 20;
    private const int MostDepth = 64;

    public static readonly XNamespace Namespace = "http://www.w3.org/2003/05/soap-envelope";

    public static string Envelope(XElement body, params XElement?[] headers) => new XElement(
        Namespace + "Envelope",
        new XAttribute(XNamespace.Xmlns + "s", Namespace),
        new XElement(Namespace + "Header", headers),
        new XElement(Namespace + "Body", body)).ToString(SaveOptions.DisableFormatting);

    /// <summary>Null if it is not XML, has a DTD, or is nested beyond reason.</summary>
    public static XElement? Parse(byte[] bytes)
    {
        XmlReader Open() => XmlReader.Create(new MemoryStream(bytes), new() { DtdProcessing = DtdProcessing.Prohibit });
        try
        {
            using (var scout = Open())
            {
                while (scout.Read())
                {
                    if (scout.Depth > MostDepth)
                        return null;
                }
            }

            using var reader = Open();
            return XElement.Load(reader);
        }
        catch (XmlException)
        {
            return null;
        }
    }

    public static IEnumerable<XElement> All(this XElement? element, string name) =>
        element?.Descendants().Where(each => each.Name.LocalName == name) ?? [];

    public static XElement? First(this XElement? element, string name) => element.All(name).FirstOrDefault();

    public static string? Text(this XElement? element, string name) => element.First(name)?.Value.Trim();

    /// <summary>A device's own words, made fit to show.</summary>
    public static string Sanitize(string? text) =>
        string.Concat((text ?? "").Where(letter => !char.IsControl(letter)).Take(100)).Trim();
}
