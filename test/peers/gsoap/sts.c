/* A security token service on gSOAP's wst plugin. It reads one request from its
 * input and writes a CGI reply. Usage: sts KEY CERTIFICATE, both in PEM.
 * With a third argument it is the relying party, and judges a call's assertion. */
#include "soapH.h"
#include "wsaapi.h"
#include "wsseapi.h"
#include "wst.nsmap"

static EVP_PKEY *key;
static X509 *certificate;

#define NEW(type) soap_new_##type(soap, 1)
#define TRUST "http://docs.oasis-open.org/ws-sx/ws-trust/200512"

static struct timeval *after(struct soap *soap, int seconds) {
  struct timeval *when = soap_malloc(soap, sizeof *when);
  when->tv_sec = time(NULL) + seconds;
  when->tv_usec = 0;
  return when;
}

static int issue_saml1(struct soap *soap, struct wst__RequestedSecurityTokenType *token, char *audience) {
  saml1__AssertionType *it = token->saml1__Assertion = NEW(saml1__AssertionType);
  it->MajorVersion = it->MinorVersion = "1";
  it->Issuer = audience;
  it->IssueInstant = *after(soap, 0);
  it->saml1__Conditions = NEW(saml1__ConditionsType);
  it->saml1__Conditions->NotOnOrAfter = after(soap, 600);
  return soap_wsse_sign_saml1(soap, it, SOAP_SMD_SIGN_RSA_SHA256, key, 0, certificate);
}

static int issue_saml2(struct soap *soap, struct wst__RequestedSecurityTokenType *token, char *audience) {
  saml2__AssertionType *it = token->saml2__Assertion = NEW(saml2__AssertionType);
  it->Version = "2.0";
  it->saml2__Issuer = NEW(saml2__NameIDType);
  it->saml2__Issuer->__item = audience;
  it->IssueInstant = *after(soap, 0);
  it->saml2__Conditions = NEW(saml2__ConditionsType);
  it->saml2__Conditions->NotOnOrAfter = after(soap, 600);
  return soap_wsse_sign_saml2(soap, it, SOAP_SMD_SIGN_RSA_SHA256, key, 0, certificate);
}

/* The token's issuer is the AppliesTo that was read, so that a test can see it. */
int __wst__RequestSecurityToken(struct soap *soap, struct wst__RequestSecurityTokenType *request, struct wst__RequestSecurityTokenResponseType *response) {
  const char *user = soap_wsse_get_Username(soap);
  char *audience;
  if (soap_wsa_check(soap) || soap_wsse_verify_Timestamp(soap)) return soap->error;
  if (!user || strcmp(user, "ann") || soap_wsse_verify_Password(soap, "sesame"))
    return soap_wsse_fault(soap, wsse__FailedAuthentication, NULL);
  if (!request->KeyType || strcmp(request->KeyType, TRUST "/Bearer") || !request->RequestType || strcmp(request->RequestType, TRUST "/Issue")
      || !request->TokenType || !request->wsp__AppliesTo || !request->wsp__AppliesTo->wsa5__EndpointReference)
    return soap_sender_fault(soap, "Not a request for a bearer token.", NULL);
  audience = request->wsp__AppliesTo->wsa5__EndpointReference->Address;
  soap_wsse_delete_Security(soap);
  response->TokenType = request->TokenType;
  response->RequestedSecurityToken = NEW(wst__RequestedSecurityTokenType);
  if ((strcmp(request->TokenType, "urn:oasis:names:tc:SAML:1.0:assertion") ? issue_saml2 : issue_saml1)(soap, response->RequestedSecurityToken, audience))
    return soap->error;
  return soap_wsa_reply(soap, NULL, TRUST "/RSTR/Issue");
}

int __wst__RequestSecurityTokenResponse(struct soap *soap, struct wst__RequestSecurityTokenResponseType *request, struct wst__RequestSecurityTokenResponseCollectionType *response) {
  return SOAP_NO_METHOD;
}

int __wst__RequestSecurityTokenCollection(struct soap *soap, struct wst__RequestSecurityTokenCollectionType *request, struct wst__RequestSecurityTokenResponseCollectionType *response) {
  return SOAP_NO_METHOD;
}

int SOAP_ENV__Fault(struct soap *soap, char *code, char *string, char *actor, struct SOAP_ENV__Detail *detail, struct SOAP_ENV__Code *code12, struct SOAP_ENV__Reason *reason, char *node, char *role, struct SOAP_ENV__Detail *detail12) {
  return SOAP_NO_METHOD;
}

static int verify(struct soap *soap, const char *cafile) {
  saml1__AssertionType *saml1;
  saml2__AssertionType *saml2;
  soap->cafile = cafile;
  if (soap_wsse_verify_init(soap) || soap_begin_serve(soap)) return soap->error;
  saml1 = soap_wsse_get_saml1(soap);
  saml2 = soap_wsse_get_saml2(soap);
  if (saml1) return soap_wsse_verify_saml1(soap, saml1);
  return saml2 ? soap_wsse_verify_saml2(soap, saml2) : SOAP_NO_DATA;
}

int main(int argc, char **argv) {
  struct soap *soap = soap_new1(SOAP_XML_CANONICAL | SOAP_C_UTFSTRING);
  key = PEM_read_PrivateKey(fopen(argv[1], "r"), NULL, NULL, NULL);
  certificate = PEM_read_X509(fopen(argv[2], "r"), NULL, NULL, NULL);
  soap_register_plugin(soap, soap_wsa);
  soap_register_plugin(soap, soap_wsse);
  if (argc == 3) soap_serve(soap);
  else if (verify(soap, argv[2])) soap_print_fault(soap, stdout);
  else printf("verified");
  return 0;
}
