// Everything but the Event Grid subscriptions, which need the running app: postdeploy.js makes those.
targetScope = 'subscription'

@minLength(1)
@maxLength(64)
param environmentName string

@description('A region that has Flex Consumption.')
param location string

@description('The object id of whoever deploys.')
param deployerId string = ''

@description('Lets the deployer read and write the containers of blobfit, as `blobfit push --account` does.')
param deployerAccess bool = true

@minValue(1)
@maxValue(1000)
param maximumInstances int = 40

@description('Flex Consumption also has 512 MB, which cannot hold the host and a step of training.')
@allowed([2048, 4096])
param instanceMemoryMB int = 2048

@description('Instances that wait for runs. They are billed while idle.')
@minValue(0)
param alwaysReadyDurable int = 0

@description('The requests that one instance takes at once. Memory has been measured for 16.')
@minValue(1)
@maxValue(1000)
param httpConcurrency int = 16

@description('How long deleted and overwritten blobs, and deleted containers, can be restored.')
@minValue(1)
@maxValue(365)
param softDeleteDays int = 7

var suffix = uniqueString(subscription().id, environmentName, location)
var tags = {
  'azd-env-name': environmentName
}

resource group 'Microsoft.Resources/resourceGroups@2024-03-01' = {
  name: 'rg-${environmentName}'
  location: location
  tags: tags
}

module storage 'storage.bicep' = {
  name: 'storage'
  scope: group
  params: {
    name: 'blobfit${suffix}'
    location: location
    tags: tags
    deployerId: deployerAccess ? deployerId : ''
    softDeleteDays: softDeleteDays
  }
}

module workStorage 'work-storage.bicep' = {
  name: 'work-storage'
  scope: group
  params: {
    name: 'blobfitwork${suffix}'
    location: location
    tags: tags
  }
}

module app 'app.bicep' = {
  name: 'app'
  scope: group
  params: {
    name: 'blobfit-${suffix}'
    location: location
    tags: tags
    storageName: storage.outputs.name
    workStorageName: workStorage.outputs.name
    maximumInstances: maximumInstances
    instanceMemoryMB: instanceMemoryMB
    alwaysReadyDurable: alwaysReadyDurable
    httpConcurrency: httpConcurrency
  }
}

output AZURE_RESOURCE_GROUP string = group.name
output AZURE_TENANT_ID string = tenant().tenantId
output BLOBFIT_ACCOUNT string = storage.outputs.name
output BLOBFIT_ACCOUNT_ID string = storage.outputs.id
output BLOBFIT_TOPIC_ID string = storage.outputs.topicId
output BLOBFIT_APP string = app.outputs.name
output BLOBFIT_APP_ID string = app.outputs.id
output BLOBFIT_URL string = app.outputs.url
output BLOBFIT_PRINCIPAL_ID string = app.outputs.principalId
output BLOBFIT_MANAGEMENT_URL string = environment().resourceManager
