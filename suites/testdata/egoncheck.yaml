services:
  E303:
    url: ${E303_URL}
scope: [E303]
profile: smoke
