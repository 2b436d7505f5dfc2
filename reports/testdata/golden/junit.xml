<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="apiconform" tests="14" failures="3" errors="1" skipped="5" time="1.234">
  <testsuite name="apiconform" tests="14" failures="3" errors="1" skipped="5" time="1.234" timestamp="2026-03-14T09:30:00">
    <testcase classname="(run)" name="cleaned up" time="0.000">
      <skipped message="On the service: 1 record left">left: /books/8: DELETE answered 409</skipped>
    </testcase>
    <testcase classname="POST /books" name="request/missing-required" time="0.002" file="api/openapi.yaml" line="30">
      <failure type="fail" message="POST /books crashed with 500 (sent: no body)">FAIL POST /books crashed with 500 (the spec)
  sent      no body
  spec      api/openapi.yaml:30
  step 1    POST /authors: creates author1
  step 2    POST /books (authorId = author1): 500 &lt;- this request
  curl -i -X POST -H "Authorization: $AUTHORIZATION" 'http://127.0.0.1:8080/books'
FAIL POST /books accepted an invalid request with 201 (the spec)
  sent      body.author left out
  expected  400 or 422
  actual    201
  spec      api/openapi.yaml:30
  curl -i -X POST -H "Authorization: $AUTHORIZATION" 'http://127.0.0.1:8080/books' -H 'Content-Type: application/json' --data-raw '{"note":"三体"}'
FAIL POST /books accepted an invalid request with 201 (the spec)
  sent      body.isbn left out
  expected  400 or 422
  actual    201
  spec      api/openapi.yaml:30
  curl -i -X POST -H "Authorization: $AUTHORIZATION" 'http://127.0.0.1:8080/books' -H 'Content-Type: application/json' --data-raw '{"note":"三体"}'
FAIL POST /books accepted an invalid request with 201 (the spec)
  sent      body.pages left out
  expected  400 or 422
  actual    201
  spec      api/openapi.yaml:30
  curl -i -X POST -H "Authorization: $AUTHORIZATION" 'http://127.0.0.1:8080/books' -H 'Content-Type: application/json' --data-raw '{"note":"三体"}'
FAIL POST /books accepted an invalid request with 201 (the spec)
  sent      body.price left out
  expected  400 or 422
  actual    201
  spec      api/openapi.yaml:30
  curl -i -X POST -H "Authorization: $AUTHORIZATION" 'http://127.0.0.1:8080/books' -H 'Content-Type: application/json' --data-raw '{"note":"三体"}'
FAIL POST /books accepted an invalid request with 201 (the spec)
  sent      body.publisher left out
  expected  400 or 422
  actual    201
  spec      api/openapi.yaml:30
  curl -i -X POST -H "Authorization: $AUTHORIZATION" 'http://127.0.0.1:8080/books' -H 'Content-Type: application/json' --data-raw '{"note":"三体"}'
FAIL POST /books accepted an invalid request with 201 (the spec)
  sent      body.stock left out
  expected  400 or 422
  actual    201
  spec      api/openapi.yaml:30
  curl -i -X POST -H "Authorization: $AUTHORIZATION" 'http://127.0.0.1:8080/books' -H 'Content-Type: application/json' --data-raw '{"note":"三体"}'
FAIL POST /books accepted an invalid request with 201 (the spec)
  sent      body.title left out
  expected  400 or 422
  actual    201
  spec      api/openapi.yaml:30
  curl -i -X POST -H "Authorization: $AUTHORIZATION" 'http://127.0.0.1:8080/books' -H 'Content-Type: application/json' --data-raw '{"note":"三体"}'
FAIL POST /books accepted an invalid request with 201 (the spec)
  sent      body.year left out
  expected  400 or 422
  actual    201
  spec      api/openapi.yaml:30
  curl -i -X POST -H "Authorization: $AUTHORIZATION" 'http://127.0.0.1:8080/books' -H 'Content-Type: application/json' --data-raw '{"note":"三体"}'

&gt; POST http://127.0.0.1:8080/books
&gt; Authorization: [masked]
&lt; HTTP/1.1 500
&lt; Content-Type: application/json
&lt; 
&lt; boom

&gt; POST http://127.0.0.1:8080/books
&gt; Authorization: [masked]
&gt; Content-Type: application/json
&gt; 
&gt; {"note":"三体"}
&lt; HTTP/1.1 201
&lt; Content-Type: application/json
&lt; 
&lt; {"id":8,"note":"三体"}

&gt; POST http://127.0.0.1:8080/books
&gt; Authorization: [masked]
&gt; Content-Type: application/json
&gt; 
&gt; {"note":"三体"}
&lt; HTTP/1.1 201
&lt; Content-Type: application/json
&lt; 
&lt; {"id":8,"note":"三体"}

&gt; POST http://127.0.0.1:8080/books
&gt; Authorization: [masked]
&gt; Content-Type: application/json
&gt; 
&gt; {"note":"三体"}
&lt; HTTP/1.1 201
&lt; Content-Type: application/json
&lt; 
&lt; {"id":8,"note":"三体"}

&gt; POST http://127.0.0.1:8080/books
&gt; Authorization: [masked]
&gt; Content-Type: application/json
&gt; 
&gt; {"note":"三体"}
&lt; HTTP/1.1 201
&lt; Content-Type: application/json
&lt; 
&lt; {"id":8,"note":"三体"}

&gt; POST http://127.0.0.1:8080/books
&gt; Authorization: [masked]
&gt; Content-Type: application/json
&gt; 
&gt; {"note":"三体"}
&lt; HTTP/1.1 201
&lt; Content-Type: application/json
&lt; 
&lt; {"id":8,"note":"三体"}

&gt; POST http://127.0.0.1:8080/books
&gt; Authorization: [masked]
&gt; Content-Type: application/json
&gt; 
&gt; {"note":"三体"}
&lt; HTTP/1.1 201
&lt; Content-Type: application/json
&lt; 
&lt; {"id":8,"note":"三体"}

&gt; POST http://127.0.0.1:8080/books
&gt; Authorization: [masked]
&gt; Content-Type: application/json
&gt; 
&gt; {"note":"三体"}
&lt; HTTP/1.1 201
&lt; Content-Type: application/json
&lt; 
&lt; {"id":8,"note":"三体"}

&gt; POST http://127.0.0.1:8080/books
&gt; Authorization: [masked]
&gt; Content-Type: application/json
&gt; 
&gt; {"note":"三体"}
&lt; HTTP/1.1 201
&lt; Content-Type: application/json
&lt; 
&lt; {"id":8,"note":"三体"}
</failure>
    </testcase>
    <testcase classname="GET /books/{bookId}" name="method/allow-header" time="0.002" file="api/openapi.yaml" line="41">
      <failure type="fail" message="POST /books/7 answered 405 without an Allow header">FAIL POST /books/7 answered 405 without an Allow header (RFC 9110, 15.5.6)
  operation GET /books/{bookId}
  expected  Allow: GET, PUT, DELETE
  spec      api/openapi.yaml:41
  curl -i -X POST -H "Authorization: $AUTHORIZATION" 'http://127.0.0.1:8080/books/7'

&gt; POST http://127.0.0.1:8080/books/7
&gt; Authorization: [masked]
&lt; HTTP/1.1 405
&lt; Content-Type: application/json
&lt; 
&lt; {"error":"method not allowed"}
</failure>
    </testcase>
    <testcase classname="GET /authors/{id}" name="method/allow-header" time="0.002" file="api/openapi.yaml" line="77">
      <failure type="fail" message="POST /authors/3 answered 405 without an Allow header">FAIL POST /authors/3 answered 405 without an Allow header (RFC 9110, 15.5.6)
  operation GET /authors/{id}
  expected  Allow: GET, PUT, DELETE
  spec      api/openapi.yaml:77
  curl -i -X POST -H "Authorization: $AUTHORIZATION" 'http://127.0.0.1:8080/authors/3'

&gt; POST http://127.0.0.1:8080/authors/3
&gt; Authorization: [masked]
&lt; HTTP/1.1 405
&lt; Content-Type: application/json
&lt; 
&lt; {"error":"method not allowed"}
</failure>
    </testcase>
    <testcase classname="GET /books" name="gzip/offered" time="0.002">
      <system-out>WARN GET /books sent 4096 bytes without gzip (RFC 9110, 12.5.3)
  spec      api/openapi.yaml:12
  curl -i -X GET -H "Authorization: $AUTHORIZATION" 'http://127.0.0.1:8080/books?limit=100'

&gt; GET http://127.0.0.1:8080/books?limit=100
&gt; Authorization: [masked]
&lt; HTTP/1.1 200
&lt; Content-Type: application/json
&lt; 
&lt; []
</system-out>
    </testcase>
    <testcase classname="GET /authors/{id}" name="contract/schema" time="0.002">
      <skipped message="known from the baseline: GET /authors/{id} answered with a number at $.born, where the schema has a string"/>
    </testcase>
    <testcase classname="GET /books" name="contract/schema" time="0.002"/>
    <testcase classname="GET /books" name="cors/response" time="0.002">
      <skipped message="no response allows a foreign origin (name an allowed one with --origin)"/>
    </testcase>
    <testcase classname="POST /books" name="contract/schema" time="0.002"/>
    <testcase classname="POST /books" name="cors/preflight" time="0.002">
      <skipped message="no response allows a foreign origin (name an allowed one with --origin)"/>
    </testcase>
    <testcase classname="GET /books/{bookId}" name="method/not-allowed" time="0.002"/>
    <testcase classname="GET /v1%2E0/export%2Ecsv" name="contract/schema" time="0.002">
      <error type="error" message="no answer within 10s (raise --request-timeout)">no answer within 10s (raise --request-timeout)
</error>
    </testcase>
    <testcase classname="POST /cache/flush" name="contract/schema" time="0.002">
      <skipped message="it is an action that cannot be undone (allow it in apiconform.yaml)"/>
    </testcase>
    <testcase classname="(service)" name="not-found/path" time="0.002"/>
  </testsuite>
</testsuites>
