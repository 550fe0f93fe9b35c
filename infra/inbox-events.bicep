// Sends each new blob in the inbox to the blob trigger. Deployed after the code, by the hook in azure.yaml.
param appName string
param storageName string

@description('An account can have only one system topic. This names the one that it has already, if any.')
param existingTopic string = ''
param location string = resourceGroup().location

resource app 'Microsoft.Web/sites@2024-11-01' existing = {
  name: appName
}

var topicName = empty(existingTopic) ? 'evgt-${storageName}' : existingTopic

resource topic 'Microsoft.EventGrid/systemTopics@2025-02-15' = if (empty(existingTopic)) {
  name: topicName
  location: location
  properties: {
    source: resourceId('Microsoft.Storage/storageAccounts', storageName)
    topicType: 'Microsoft.Storage.StorageAccounts'
  }
}

resource inbox 'Microsoft.EventGrid/systemTopics/eventSubscriptions@2025-02-15' = {
  // A parent that may not be deployed here is named, not referred to.
  #disable-next-line use-parent-property
  name: '${topicName}/inbox'
  dependsOn: [topic]
  properties: {
    filter: {
      includedEventTypes: ['Microsoft.Storage.BlobCreated']
      subjectBeginsWith: '/blobServices/default/containers/inbox/'
    }
    destination: {
      endpointType: 'WebHook'
      properties: {
        endpointUrl: 'https://${app.properties.defaultHostName}/runtime/webhooks/blobs?functionName=Host.Functions.IngestBlob&code=${listKeys('${app.id}/host/default', app.apiVersion).systemKeys.blobs_extension}'
      }
    }
  }
}
