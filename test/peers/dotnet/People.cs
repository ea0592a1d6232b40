// Calls the encoded port of fixtures/shared/people.wsdl with WCF's client.
using System;
using System.ServiceModel;
using System.Xml.Serialization;

[SoapType(Namespace = "urn:people")]
public class Person {
  public string name;
  public Person friend;
}

// WCF names an encoded header after its type.
[SoapType("caller", Namespace = "urn:people")]
public class Caller {
  public string name;
  public Person friend;
}

[MessageContract(WrapperName = "meet", WrapperNamespace = "urn:people")]
public class Meeting {
  [MessageHeader(Namespace = "urn:people")] public Caller caller;
  [MessageBodyMember(Namespace = "")] public Person person;
}

[MessageContract(WrapperName = "meetResponse", WrapperNamespace = "urn:people")]
public class Met {
  [MessageBodyMember(Namespace = "")] public Person person;
}

[ServiceContract(Namespace = "urn:people")]
public interface IPeople {
  [OperationContract(Action = "meet", ReplyAction = "*")]
  [XmlSerializerFormat(Style = OperationFormatStyle.Rpc, Use = OperationFormatUse.Encoded)]
  Met meet(Meeting request);
}

public static class People {
  public static void Run(string[] args) {
    var binding = new BasicHttpBinding { UseDefaultWebProxy = false };
    var port = new ChannelFactory<IPeople>(binding, new EndpointAddress(args[0])).CreateChannel();
    var ann = new Person { name = "Ann" };
    var bob = new Person { name = "Bob", friend = ann };
    ann.friend = bob;
    var caller = new Caller { name = "Cy", friend = bob };
    Console.WriteLine(port.meet(new Meeting { caller = caller, person = bob }).person.name);
  }
}
