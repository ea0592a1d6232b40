// Object graphs as DataContractSerializer writes, describes and reads them.
using System;
using System.Collections.Generic;
using System.IO;
using System.Runtime.Serialization;
using System.Text.Json;
using System.Xml;
using System.Xml.Schema;

[DataContract(Namespace = "urn:t", IsReference = true), KnownType(typeof(Boss))]
public class Employee {
  [DataMember] public Employee Manager;
  [DataMember] public string Name;
}

[DataContract(Namespace = "urn:t", IsReference = true)]
public class Boss : Employee {
  [DataMember] public Team Reports;
}

[CollectionDataContract(Namespace = "urn:t", IsReference = true)]
public class Team : List<Employee> {}

[DataContract(Namespace = "urn:t")]
public class Desk {
  [DataMember] public object Owner;
  [DataMember] public byte[] Photo;
  [DataMember] public string Room;
  [DataMember] public string[] Tags;
}

[DataContract(Name = "root", Namespace = "urn:t"), KnownType(typeof(Employee))]
public class Office {
  [DataMember] public Desk[] Desks;
  [DataMember] public Team Staff;
}

public static class Staff {
  static Office Sample() {
    var ann = new Boss { Name = "Ann" };
    var bob = new Employee { Name = "Bob", Manager = ann };
    ann.Manager = ann;
    ann.Reports = new Team { ann, bob };
    var tags = new[] { "Ann", "quiet" };
    var photo = new byte[] { 1, 2 };
    var first = new Desk { Owner = bob, Photo = photo, Room = "north", Tags = tags };
    var second = new Desk { Owner = "north", Photo = photo, Room = "Bob", Tags = tags };
    return new Office { Desks = new[] { first, second, first }, Staff = ann.Reports };
  }

  static DataContractSerializer Serializer(bool preserve) =>
    new(typeof(Office), new DataContractSerializerSettings { PreserveObjectReferences = preserve });

  static string Write(bool preserve) {
    var text = new StringWriter();
    using (var writer = XmlWriter.Create(text, new XmlWriterSettings { OmitXmlDeclaration = true }))
      Serializer(preserve).WriteObject(writer, Sample());
    return text.ToString();
  }

  static string Schemas() {
    var exporter = new XsdDataContractExporter();
    exporter.Export(typeof(Office));
    var text = new StringWriter();
    foreach (XmlSchema schema in exporter.Schemas.Schemas()) {
      if (schema.TargetNamespace == XmlSchema.Namespace) continue;
      using var writer = XmlWriter.Create(text, new XmlWriterSettings { OmitXmlDeclaration = true });
      schema.Write(writer);
    }
    return text.ToString();
  }

  static bool IsLikeSample(string xml) {
    var office = (Office)Serializer(false).ReadObject(XmlReader.Create(new StringReader(xml)));
    var ann = (Boss)office.Staff[0];
    var bob = office.Staff[1];
    return ann.Name == "Ann" && bob.Name == "Bob" && ann.Manager == ann && bob.Manager == ann &&
      ann.Reports == office.Staff && office.Desks[0].Owner == bob && office.Desks[2].Owner == bob;
  }

  public static void Run(string[] args) {
    object result = args[0] == "write"
      ? new { schemas = Schemas(), isReference = Write(false), preserved = Write(true) }
      : Array.ConvertAll(args[1..], IsLikeSample);
    Console.WriteLine(JsonSerializer.Serialize(result));
  }
}
