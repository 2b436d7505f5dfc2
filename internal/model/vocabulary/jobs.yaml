# How a service describes work that goes on after its answer.

# What the record of such work is called.
noun: job task operation
# Where the first answer says what to poll, the likeliest first.
url-headers: [Operation-Location, Azure-AsyncOperation, Location, Content-Location]
url-members: [statusUrl, statusUri, pollUrl, monitorUrl, jobUrl, taskUrl]
# Where a job keeps its state, the likeliest first.
state-members: [status, state, phase, jobStatus, taskStatus]
# States. A record that is `waiting` may be waiting for a person.
working: processing running inprogress started executing working provisioning creating
waiting: pending queued waiting accepted scheduled submitted notstarted received
failed: failed failure error errored cancelled canceled aborted
# Where a finished job names what it made: resourceId, result.
result: result resource target entity object
