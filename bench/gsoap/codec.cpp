// Times gSOAP between envelopes and values, in memory.
//   codec decode|encode WARM RUNS INPUT OUTPUT
// INPUT holds envelopes, each ended by a zero byte: replies to decode, or requests
// whose values are to be encoded. OUTPUT gets what gSOAP writes for the values it read.
// The build defines REQUEST and REPLY as classes, and REQUEST_TAG and REPLY_TAG.
#include <ctime>
#include <fstream>
#include "soapH.h"
#include "namespaces.h"

static const char *next, *end;
static std::string written;

static size_t receive(soap *, char *buffer, size_t room) {
  size_t count = std::min(room, size_t(end - next));
  memcpy(buffer, next, count);
  next += count;
  return count;
}

static int send(soap *, const char *bytes, size_t count) {
  written.append(bytes, count);
  return SOAP_OK;
}

static void stop(soap *context) {
  soap_print_fault(context, stderr);
  exit(1);
}

template <class T> T *decode(soap *context, const std::string &xml, const char *tag) {
  next = xml.data();
  end = next + xml.size();
  T *value = new T();
  value->soap_default(context);
  if (soap_begin_recv(context) || soap_envelope_begin_in(context) ||
      soap_recv_header(context) || soap_body_begin_in(context) ||
      !value->soap_get(context, tag, NULL) || soap_body_end_in(context) ||
      soap_envelope_end_in(context) || soap_end_recv(context))
    stop(context);
  return value;
}

// A generated stub does the same, after a pass of its own to count the bytes.
template <class T> void encode(soap *context, const T *value, const char *tag) {
  written.clear();
  soap_begin(context);
  soap_set_version(context, 1);
  context->encodingStyle = NULL;
  value->soap_serialize(context);
  if (soap_begin_send(context) || soap_envelope_begin_out(context) ||
      soap_body_begin_out(context) || value->soap_put(context, tag, "") ||
      soap_body_end_out(context) || soap_envelope_end_out(context) ||
      soap_end_send(context))
    stop(context);
}

static double milliseconds(clockid_t clock) {
  timespec now;
  clock_gettime(clock, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

template <class T> void measure(bool decoding, const char *tag, char **arguments) {
  int warm = atoi(arguments[2]), runs = atoi(arguments[3]);
  soap *context = soap_new1(SOAP_C_UTFSTRING | SOAP_XML_TREE | SOAP_IO_BUFFER);
  context->frecv = receive;
  context->fsend = send;
  context->maxoccurs = 10000000;

  std::vector<std::string> envelopes;
  std::ifstream input(arguments[4]);
  for (std::string xml; std::getline(input, xml, '\0');) envelopes.push_back(xml);

  std::vector<T *> values;
  std::ofstream output(arguments[5]);
  for (auto &xml : envelopes) values.push_back(decode<T>(context, xml, tag));
  for (T *value : values) {
    encode(context, value, tag);
    output << written << '\0';
  }

  double wall = 0, cpu = 0;
  for (int run = -warm; run < runs; run++) {
    if (run == 0) {
      wall = milliseconds(CLOCK_MONOTONIC);
      cpu = milliseconds(CLOCK_PROCESS_CPUTIME_ID);
    }
    if (decoding)
      for (auto &xml : envelopes) {
        // Freeing counts, as garbage collection does for the others.
        delete decode<T>(context, xml, tag);
        soap_destroy(context);
        soap_end(context);
      }
    else
      for (T *value : values) encode(context, value, tag);
  }
  printf("RESULT {\"ms\":%f,\"CPU ms\":%f}\n",
         (milliseconds(CLOCK_MONOTONIC) - wall) / runs,
         (milliseconds(CLOCK_PROCESS_CPUTIME_ID) - cpu) / runs);
}

int main(int, char **arguments) {
  if (!strcmp(arguments[1], "decode")) measure<REPLY>(true, REPLY_TAG, arguments);
  else measure<REQUEST>(false, REQUEST_TAG, arguments);
}
