SwaggerUIBundle({
  url: "/api/v1/schema",
  dom_id: "#docs",
  deepLinking: true,
  filter: true,
  validatorUrl: null, // the default sends the description to an outside site
  // Requests tried here act by the token given under Authorize, never as the signed-in officer.
  requestInterceptor: (request) => Object.assign(request, { credentials: "omit" }),
});
